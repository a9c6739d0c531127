// The capacity map on a page: names that follow the zoom, a tip for the line under the pointer, and a choice.
import { framing, joinLines, middles, pointsIn, sectionAt } from "./map-geometry.js";
import { canvas, followSize, newPlot, onKeys, part, toolbar } from "./plot.js";

/** The chosen section is drawn again on top of the others: a dark edge, a light one, and its own line. */
const CHOSEN_LAYERS = [
  (line) => ({ color: "#17232f", width: line.width + 7, simplify: false }),
  (line) => ({ color: "#ffffff", width: line.width + 3.6, simplify: false }),
  (line) => line,
];

export async function drawMap(host, figure, { onSelect, onMove, scrollZoom = false } = {}) {
  const { sections, points } = figure.layout.meta;
  const plot = canvas(host, figure);
  const tip = Object.assign(part(host, "chart-tip"), { hidden: true });
  const data = figure.data.filter((trace) => trace.uid !== "targets");
  const layers = CHOSEN_LAYERS.map((_, layer) => ({ x: [], y: [], mode: "lines", meta: { layer } }));
  data.splice(data.findIndex((trace) => trace.uid === "arrows"), 0, ...layers);
  const lookOf = (section) => data.findLast((trace) => trace.meta?.sections?.includes(sections.indexOf(section))).line;
  await newPlot(plot, { data, layout: { ...figure.layout, hovermode: false } }, { scrollZoom });

  let chosen = [];
  let framed = null; // What the view was last fitted to, until the reader moves it.

  function view() {
    const { xaxis, yaxis } = plot._fullLayout; // Only here does Plotly tell the size of the plot area.
    const [[west, east], [south, north]] = [xaxis.range, yaxis.range];
    const size = { width: xaxis._length, height: yaxis._length };
    return { x: (west + east) / 2, y: (south + north) / 2, scale: size.width / (east - west), ...size };
  }

  function underTools() {
    const [area, box] = [plot.querySelector(".nsewdrag"), tools].map((each) => each.getBoundingClientRect());
    return box.width ? { width: area.right - box.left + 2, height: box.bottom - area.top + 2 } : { width: 0, height: 0 };
  }

  function attributesAt(trace, at) {
    const pick = (indexes) => indexes.map((index) => sections[index]);
    if (trace.uid === "points") return pointsIn(points, { ...at, tools: underTools() });
    if (trace.meta?.layer !== undefined) {
      return { ...joinLines(chosen, at.scale), line: chosen[0] && CHOSEN_LAYERS[trace.meta.layer](lookOf(chosen[0])) };
    }
    if (trace.meta?.arrows) return middles(pick(trace.meta.arrows), at.scale);
    return trace.meta?.sections ? joinLines(pick(trace.meta.sections), at.scale) : {};
  }

  function show(wanted = {}) {
    const at = { ...view(), ...wanted };
    const changes = {};
    plot.data.forEach((trace, index) => {
      for (const [key, value] of Object.entries(attributesAt(trace, at))) {
        (changes[key] ??= Array(plot.data.length))[index] = value;
      }
    });
    const range = (centre, pixels) => [centre - pixels / at.scale / 2, centre + pixels / at.scale / 2];
    tip.hidden = true;
    return Plotly.update(plot, changes, { "xaxis.range": range(at.x, at.width), "yaxis.range": range(at.y, at.height) });
  }

  function move(wanted) {
    framed = null;
    return show(wanted).then(() => onMove?.(wanted));
  }

  const whole = () => framing(points, view(), Math.min(70, view().width / 9), 28);
  const fit = (frame) => show((framed = frame)());
  const zoom = (factor) => move({ x: view().x, y: view().y, scale: view().scale * factor });
  const pan = (dx, dy) => {
    const { x, y, scale } = view();
    move({ x: x + dx / scale, y: y + dy / scale, scale });
  };

  /** The chosen section in its surroundings, large enough to be seen. */
  function aroundChosen() {
    const at = view();
    const close = framing(chosen[0], at, at.width * 0.38, at.height * 0.38);
    return close.scale < 1.5 * whole().scale ? whole() : { ...close, scale: Math.min(close.scale, 24 * whole().scale) };
  }

  function under(event, reachPx) {
    const [at, box] = [view(), plot.querySelector(".nsewdrag").getBoundingClientRect()];
    const [dx, dy] = [event.clientX - box.x - box.width / 2, box.y + box.height / 2 - event.clientY];
    if (Math.abs(dx) > box.width / 2 || Math.abs(dy) > box.height / 2) return null;
    return sectionAt(sections, at.x + dx / at.scale, at.y + dy / at.scale, at.scale, reachPx);
  }

  function tell(event, section) {
    tip.hidden = !section;
    plot.classList.toggle("pointing", Boolean(section && onSelect));
    if (!section) return;
    tip.replaceChildren();
    for (const line of section.tip) part(tip, "").textContent = line;
    const box = host.getBoundingClientRect();
    const [x, y] = [event.clientX - box.x, event.clientY - box.y];
    tip.style.left = `${Math.max(0, Math.min(x + 14, box.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${y + 18 + tip.offsetHeight > box.height ? y - tip.offsetHeight - 12 : y + 18}px`;
  }

  plot.addEventListener("mousemove", (event) => tell(event, under(event, 10)));
  plot.addEventListener("mouseleave", (event) => tell(event, null));
  let pressed; // The click that Plotly makes of a tap has no place of its own.
  plot.addEventListener("pointerdown", (event) => (pressed = event));
  plot.addEventListener("click", (event) => {
    const section = under(pressed ?? event, 18);
    if (section && onSelect) onSelect(section);
    else tell(pressed ?? event, section);
  });
  plot.on("plotly_relayout", (change) => {
    const { x, y, scale } = view();
    if ("xaxis.range[0]" in change) move({ x, y, scale });
  });
  const tools = toolbar(host, [
    ["+", "Zoom in", () => zoom(1.8)],
    ["−", "Zoom out", () => zoom(1 / 1.8)],
    ["Fit", "Fit the whole network", () => fit(whole).then(() => onMove?.(whole()))],
  ]);
  onKeys(plot, {
    "+": () => zoom(1.8),
    "-": () => zoom(1 / 1.8),
    ArrowLeft: () => pan(-80, 0),
    ArrowRight: () => pan(80, 0),
    ArrowUp: () => pan(0, 80),
    ArrowDown: () => pan(0, -80),
  });
  await fit(whole);

  return {
    /** Where the reader has moved the map to, if anywhere. */
    get moved() {
      const { x, y, scale } = view();
      return framed ? null : { x, y, scale };
    },
    stayAt(wanted) {
      framed = null;
      return show(wanted);
    },
    /** Outline the section of a rank, or none. With `approach`, also go there. */
    choose(rank, approach) {
      if (rank === chosen[0]?.rank) return undefined;
      chosen = sections.filter((section) => section.rank === rank);
      if (chosen.length && approach) return fit(aroundChosen);
      if (chosen.length && framed !== whole) framed = null;
      return framed ? fit(whole) : show();
    },
    remove: followSize(plot, async (size) => {
      const { x, y, scale } = view();
      await Plotly.relayout(plot, size);
      await show(framed ? framed() : { x, y, scale });
    }),
  };
}
