// Charts for views. plotly.js is large, so it loads while the page is already at work.
import { Problem } from "./api.js";
import { element } from "./dom.js";
import { drawChart as draw } from "./figures/charts.js";

const load = () => new Promise((resolve) => {
  document.head.append(element("script", { src: "/static/plotly.js", onload: () => resolve(true), onerror: () => resolve(false) }));
});
let loaded = load();

/** Plotly changes what it is given, and a figure may be remembered, so it gets a copy. */
export async function drawChart(host, figure, options) {
  if (!(await loaded) && !(await (loaded = load()))) {
    throw new Problem({ kind: "unavailable", detail: "The gateway did not send plotly.js." });
  }
  return draw(host, structuredClone(figure), options);
}
