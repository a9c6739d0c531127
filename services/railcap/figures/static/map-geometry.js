// The map's parts at one view: { x, y } is its centre, `scale` its pixels per unit, `width` and `height` its size.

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

/** The points in view that have room, as attributes of their trace. A name that an edge would cut is left out. */
export function pointsIn(points, view) {
  const left = (i) => (points.x[i] - view.x) * view.scale + view.width / 2;
  const inView = (i) =>
    Math.abs(points.x[i] - view.x) * view.scale < view.width / 2 &&
    Math.abs(points.y[i] - view.y) * view.scale < view.height / 2;
  const drawn = [...points.x.keys()].filter((i) => points.drawn_from[i] <= view.scale && inView(i));
  const name = (i) => {
    const share = { left: 1, center: 0.5, right: 0 }[points.side[i].split(" ")[1]];
    const start = left(i) - share * points.width_px[i];
    const fits = start > -4 && start + points.width_px[i] < view.width + 4;
    return fits && points.named_from[i] <= view.scale ? points.text[i] : "";
  };
  const column = (key) => drawn.map((i) => points[key][i]);
  return {
    x: column("x"),
    y: column("y"),
    text: drawn.map(name),
    textposition: column("side"),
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
