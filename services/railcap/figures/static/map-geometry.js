// The map's parts at one view: { x, y } is its centre, `scale` its pixels per unit, `width` and `height` its size,
// and `tools` the size of the top right corner that the buttons cover.
import { BLANK } from "./plot.js";

/** A section's line. One that runs beside another keeps its distance in pixels. */
export function lineOf(section, scale) {
  const moved = (axis) => section[axis].map((value, i) => value + section.aside_px[axis][i] / scale);
  return section.aside_px ? { x: moved("x"), y: moved("y") } : section;
}

export function joinLines(sections, scale) {
  const lines = sections.map((section) => lineOf(section, scale));
  return { x: lines.flatMap((line) => [...line.x, null]), y: lines.flatMap((line) => [...line.y, null]) };
}

/** The middle of each section's longest link. */
export function middles(sections, scale) {
  const spots = sections.map((section) => {
    const lengths = section.x.slice(1).map((x, i) => Math.hypot(x - section.x[i], section.y[i + 1] - section.y[i]));
    const i = lengths.indexOf(Math.max(...lengths));
    const { x, y } = lineOf(section, scale);
    return [(x[i] + x[i + 1]) / 2, (y[i] + y[i + 1]) / 2];
  });
  return { x: spots.map(([x]) => x), y: spots.map(([, y]) => y) };
}

/** The section nearest to a place, within some pixels. */
export function sectionAt(sections, x, y, scale, reachPx) {
  let [found, least] = [null, reachPx / scale];
  for (const section of sections) {
    const line = lineOf(section, scale);
    for (let i = 1; i < line.x.length; i++) {
      const [dx, dy] = [line.x[i] - line.x[i - 1], line.y[i] - line.y[i - 1]];
      const [px, py] = [x - line.x[i - 1], y - line.y[i - 1]];
      const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < least) [found, least] = [section, distance];
    }
  }
  return found;
}

const LINE_PX = 15;

/** Where a point's name lies in the view, in pixels, on one of Plotly's text positions. */
function nameBox(points, i, side, view) {
  const [level, along] = side.split(" ");
  const width = points.width_px[i];
  const left = (points.x[i] - view.x) * view.scale + view.width / 2 - { left: 1, center: 0.5, right: 0 }[along] * width;
  const y = (view.y - points.y[i]) * view.scale + { top: -12, middle: 0, bottom: 12 }[level];
  return { side, left, right: left + width, y };
}

/** The side of each name that shows. One that an edge or the buttons would cut moves inwards, where lesser names give way. */
function namedSides(points, indexes, view) {
  const covered = (box) => box.right > view.width - view.tools.width && box.y + (view.height - LINE_PX) / 2 < view.tools.height;
  const whole = (box) => !covered(box) && box.left > -2 && box.right < view.width + 2 && Math.abs(box.y) < (view.height - LINE_PX) / 2;
  const wanted = indexes.filter((i) => points.named_from[i] <= view.scale);
  const boxes = new Map(wanted.map((i) => [i, nameBox(points, i, points.side[i], view)]).filter(([, box]) => whole(box)));
  const apart = (a, b) => a.right < b.left - 4 || b.right < a.left - 4 || Math.abs(a.y - b.y) > LINE_PX;
  for (const i of wanted.filter((each) => !boxes.has(each))) {
    const others = ["top center", "bottom center", "top right", "top left", "bottom right", "bottom left", "middle left"];
    const box = others
      .map((side) => nameBox(points, i, side, view))
      .find((each) => whole(each) && [...boxes].every(([j, other]) => j > i || apart(each, other)));
    if (!box) continue;
    for (const [j, other] of boxes) if (!apart(box, other)) boxes.delete(j);
    boxes.set(i, box);
  }
  return new Map([...boxes].map(([i, box]) => [i, box.side]));
}

/** The points in view that have room, as attributes of their trace. */
export function pointsIn(points, view) {
  const inView = (i) =>
    Math.abs(points.x[i] - view.x) * view.scale < view.width / 2 &&
    Math.abs(points.y[i] - view.y) * view.scale < view.height / 2;
  const drawn = [...points.x.keys()].filter((i) => points.drawn_from[i] <= view.scale && inView(i));
  const sides = namedSides(points, drawn, view);
  const column = (key) => drawn.map((i) => points[key][i]);
  return {
    x: column("x"),
    y: column("y"),
    text: drawn.map((i) => (sides.has(i) ? points.text[i] : BLANK)),
    textposition: drawn.map((i) => sides.get(i) ?? points.side[i]),
    "textfont.color": column("colour"),
    "marker.size": column("size"),
    "marker.symbol": column("symbol"),
    "marker.line.color": column("colour"),
  };
}

/** The centre and scale at which some spots fill a view, but for a margin in pixels. */
export function framing(spots, { width, height }, marginX, marginY) {
  const [west, east, south, north] = [spots.x, spots.y].flatMap((values) => [Math.min(...values), Math.max(...values)]);
  if (!spots.x.length) return { x: 0, y: 0, scale: 1 };
  const room = (size, margin) => Math.max(size - 2 * margin, size / 4);
  const scale = Math.min(room(width, marginX) / (east - west), room(height, marginY) / (north - south));
  return { x: (west + east) / 2, y: (south + north) / 2, scale: Number.isFinite(scale) ? scale : 100 };
}
