// A figure's legend as a list, which wraps on a narrow page and can be read out, where Plotly's own cannot.
import { part } from "./plot.js";

const SHAPES = {
  circle: "M-1,0a1,1 0 1 0 2,0a1,1 0 1 0 -2,0",
  square: "M-1,-1h2v2h-2z",
  diamond: "M0,-1.3L1.3,0L0,1.3L-1.3,0z",
  "triangle-right": "M-.7,-1.1L1.1,0L-.7,1.1z",
  x: "M0,.57l.4,.4l.57,-.57L.57,0l.4,-.4l-.57,-.57L0,-.57l-.4,-.4l-.57,.57L-.57,0l-.4,.4l.57,.57z",
};

function svg(parent, tag, attributes) {
  const made = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
  return made;
}

const stroke = (line) => ({ stroke: line?.color, "stroke-width": line?.width, "stroke-dasharray": line?.dash });

function swatch(item, { mode, line, marker, fillcolor, fillpattern }) {
  const width = mode === "markers" ? 14 : 24;
  const box = svg(item, "svg", { width, height: 14, viewBox: `${-width / 2} -7 ${width} 14`, "aria-hidden": true });
  if (marker) {
    const size = { transform: `scale(${marker.size / 2})`, "vector-effect": "non-scaling-stroke" };
    svg(box, "path", { d: SHAPES[marker.symbol], fill: marker.color, ...size, ...stroke(marker.line) });
  }
  if (fillcolor) svg(box, "path", { d: "M-12,-6h24v12h-24z", fill: fillcolor, ...stroke(line) });
  else if (line) svg(box, "path", { d: "M-12,0h24", ...stroke(line) });
  if (fillpattern) svg(box, "path", { d: "M-12,6l12,-12M-6,6l12,-12M0,6l12,-12", ...stroke(line) });
}

export function drawLegend(host, figure) {
  const entries = figure.data.filter((trace) => trace.showlegend);
  if (!entries.length) return;
  const list = part(host, "chart-legend", "ul");
  list.setAttribute("aria-label", "Legend");
  for (const entry of entries) {
    const item = part(list, "", "li");
    swatch(item, entry);
    item.append(entry.meta.name);
  }
}
