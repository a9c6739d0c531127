// The time-distance diagram on a page: ticks and names that follow the zoom, and paging through a long period.
import { BLANK, canvas, clock, followSize, newPlot, onKeys, part, toolbar } from "./plot.js";

const TICK_STEPS_S = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600];
const [TICK_PX, STATION_PX, NAME_PX, TRAIN_PX, GUTTER_PX, NARROW_PX] = [38, 15, 13, 11, 64, 190];

/** A time in one timetable as the time in the other, by the trains that enter around it. */
function carried(entries, timeS, from) {
  const sorted = entries.toSorted((a, b) => a[from] - b[from]);
  const next = sorted.find((entry) => entry[from] >= timeS) ?? sorted.at(-1);
  return timeS + next[1 - from] - next[from];
}

/** Rising places in pixels, moved as little as will keep a name's width between them. */
function spread(places) {
  const runs = [];
  const start = (run) => run.reduce((sum, px, i) => sum + px - i * NAME_PX, 0) / run.length;
  for (const px of places) {
    let run = [px];
    while (runs.length && start(runs.at(-1)) + runs.at(-1).length * NAME_PX > start(run)) run = [...runs.pop(), ...run];
    runs.push(run);
  }
  return runs.flatMap((run) => run.map((_, i) => start(run) + i * NAME_PX));
}

/** Where each station's name stands, in pixels. The wanted ones step aside for each other, and the rest need room. */
function namePlaces({ km, room_km: room, wanted }, kmPx) {
  let places = new Map();
  for (const next of wanted) {
    const named = [...places.keys(), next].sort((a, b) => a - b);
    const moved = spread(named.map((i) => km[i] * kmPx));
    const near = named.every((i, at) => Math.abs(moved[at] - km[i] * kmPx) <= NAME_PX);
    if (near) places = new Map(named.map((i, at) => [i, moved[at]]));
  }
  for (const i of [...km.keys()].sort((a, b) => room[b] - room[a])) {
    if ([...places.values()].every((px) => Math.abs(px - km[i] * kmPx) >= STATION_PX)) places.set(i, km[i] * kmPx);
  }
  return places;
}

export async function drawDiagram(host, figure) {
  const { stations, trains, whole_s: whole, entries_s: entries } = figure.layout.meta;
  const opening = figure.layout.yaxis.range.toReversed();
  const bar = toolbar(host, [
    ["↑", "Earlier", () => step(-0.5)],
    ["↓", "Later", () => step(0.5)],
    ["+", "Zoom in", () => zoom(0.5)],
    ["−", "Zoom out", () => zoom(2)],
    ["Fit", "Fit the whole period", () => show(whole)],
  ]);
  const slider = entries && Object.assign(part(bar, "", "input"), { type: "range", min: whole[0], max: whole[1], step: 60 });
  slider?.setAttribute("aria-label", "Planned time at the top of the diagram");
  slider?.addEventListener("change", () => goTo(Number(slider.value)));
  const plot = canvas(host, figure);
  // A name may stand beside its station, so the stations' lines cannot be the grid of the names' ticks.
  const path = stations.km.map((km) => `M${km},0L${km},1`).join("");
  const line = { color: figure.layout.xaxis.gridcolor, width: 1 };
  const lines = ["", "2"].map((n) => ({ type: "path", path, line, xref: `x${n}`, yref: `y${n} domain`, layer: "below" }));
  const bare = Object.fromEntries(["xaxis", "xaxis2"].map((axis) => [axis, { ...figure.layout[axis], showgrid: false }]));
  await newPlot(plot, { ...figure, layout: { ...figure.layout, ...bare, shapes: [...(figure.layout.shapes ?? []), ...lines] } });

  const shown = (axis = "yaxis") => plot.layout[axis].range.toReversed();
  const goTo = (startS) => show([startS, startS + shown()[1] - shown()[0]]);
  const step = (share) => goTo(shown()[0] + share * (shown()[1] - shown()[0]));

  function zoom(factor) {
    const [start, end] = shown();
    const half = Math.max(60, ((end - start) * factor) / 2);
    return show([(start + end) / 2 - half, (start + end) / 2 + half]);
  }

  function show([wantedStart, wantedEnd]) {
    const spanS = Math.min(wantedEnd - wantedStart, whole[1] - whole[0]);
    const start = Math.min(Math.max(wantedStart, whole[0]), whole[1] - spanS);
    const starts = [start, entries && start > whole[0] ? carried(entries, start, 0) : start];
    const { xaxis, yaxis } = plot._fullLayout; // Only here does Plotly tell the size of a panel.
    const gutterPx = xaxis._length < NARROW_PX ? NAME_PX + 1 : GUTTER_PX;
    const kmPx = (xaxis._length - gutterPx - NAME_PX - 1) / (stations.km.at(-1) || 1);
    const tickS = TICK_STEPS_S.find((each) => (each / spanS) * yaxis._length >= TICK_PX) ?? TICK_STEPS_S.at(-1);
    const places = [...namePlaces(stations, kmPx)].sort(([a], [b]) => a - b);
    const namesPx = Math.max(...places.map(([i]) => stations.height_px[i]));
    const layout = { "margin.t": namesPx + 24, "annotations[0].yshift": namesPx, "annotations[1].yshift": namesPx };
    ["", "2"].forEach((suffix, panel) => {
      const first = Math.ceil(starts[panel] / tickS) * tickS;
      const ticks = Array.from({ length: spanS / tickS + 1 }, (_, i) => first + i * tickS);
      Object.assign(layout, {
        [`yaxis${suffix}.range`]: [starts[panel] + spanS, starts[panel]],
        [`yaxis${suffix}.tickvals`]: ticks,
        [`yaxis${suffix}.ticktext`]: ticks.map(clock),
        [`xaxis${suffix}.range`]: [-gutterPx / kmPx, (xaxis._length - gutterPx) / kmPx],
        [`xaxis${suffix}.tickvals`]: places.map(([, px]) => px / kmPx),
        [`xaxis${suffix}.ticktext`]: places.map(([i]) => stations.text[i]),
      });
    });
    if (entries) {
      const gap = 24 / (plot.layout.width - 82);
      Object.assign(layout, { "xaxis.domain": [0, 0.5 - gap], "xaxis2.domain": [0.5 + gap, 1] });
      slider.value = start;
      slider.setAttribute("aria-valuetext", clock(Math.round(start / 60) * 60));
    }
    const fits = (roomS) => gutterPx === GUTTER_PX && (roomS / spanS) * yaxis._length >= TRAIN_PX;
    const text = trains.map((labels) => labels.text.map((name, i) => (fits(labels.room_s[i]) ? name : BLANK)));
    const named = ["trains", "trains2"].map((uid) => plot.data.findIndex((trace) => trace.uid === uid));
    return Plotly.update(plot, { text }, layout, named);
  }

  plot.on("plotly_relayout", (change) => {
    if ("yaxis.range[0]" in change) show(shown());
    else if ("yaxis2.range[0]" in change) goTo(entries ? carried(entries, shown("yaxis2")[0], 1) : shown("yaxis2")[0]);
  });
  onKeys(plot, { "+": () => zoom(0.5), "-": () => zoom(2), ArrowUp: () => step(-0.25), ArrowDown: () => step(0.25) });
  // On a touch screen a drag must scroll the page, which a diagram as tall as the screen would prevent.
  plot.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  await show(opening);

  return {
    remove: followSize(plot, (size) => Plotly.relayout(plot, size).then(() => show(shown()))),
  };
}
