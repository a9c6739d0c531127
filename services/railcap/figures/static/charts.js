// Drawing any chart that railcap.figures builds.
import { drawDiagram } from "./diagram.js";
import { drawLegend } from "./legend.js";
import { drawMap } from "./map.js";
import { canvas, followSize, newPlot } from "./plot.js";

async function drawPlain(host, figure) {
  const plot = canvas(host, figure);
  await newPlot(plot, figure);
  return { remove: followSize(plot) };
}

const DRAWERS = { map: drawMap, diagram: drawDiagram };

/** Fills `host`, and returns the chart's controls. Call their `remove` when it leaves the page. */
export async function drawChart(host, figure, options) {
  const kind = figure.layout.meta.chart;
  host.replaceChildren();
  host.classList.add("chart", `chart-${kind}`);
  drawLegend(host, figure);
  const controls = await (DRAWERS[kind] ?? drawPlain)(host, figure, options);
  host.dataset.drawn = kind;
  return controls;
}

/** For a page that holds its figures as JSON, each in the element where it belongs. */
export async function drawEmbedded() {
  for (const source of document.querySelectorAll("script[data-figure]")) {
    await drawChart(source.parentElement, JSON.parse(source.textContent));
  }
  document.body.dataset.drawn = "all";
}
