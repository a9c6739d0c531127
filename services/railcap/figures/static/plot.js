// What every chart shares: its frame, its buttons, and Plotly's settings.

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false, // On by default, and would send a planner's data elsewhere.
  typesetMath: false,
  showTips: false,
  showAxisDragHandles: false,
  doubleClick: false,
};

/** For a label that is not shown. Given "", Plotly removes its element, and never brings it back. */
export const BLANK = " ";

export function part(parent, className, tag = "div") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

/** A row of buttons, each [text, label, action]. */
export function toolbar(host, buttons) {
  const bar = part(host, "chart-tools");
  for (const [text, label, onclick] of buttons) {
    const button = Object.assign(part(bar, "", "button"), { type: "button", textContent: text, title: label, onclick });
    button.setAttribute("aria-label", label);
  }
  return bar;
}

/** The element that Plotly draws in. Its height is the figure's, unless the host is to be filled. */
export function canvas(host, figure) {
  const plot = part(host, "chart-plot");
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", figure.layout.meta.description);
  if (!host.classList.contains("fill")) plot.style.height = `${figure.layout.height}px`;
  return plot;
}

export function newPlot(plot, figure, config = {}) {
  const { meta, height, ...layout } = figure.layout;
  const data = figure.data.filter((trace) => !trace.showlegend); // The page has the legend.
  return Plotly.newPlot(plot, data, { ...layout, ...sizeOf(plot), showlegend: false }, { ...CONFIG, ...config });
}

const sizeOf = (plot) => ({ width: Math.max(plot.clientWidth, 200), height: Math.max(plot.clientHeight, 120) });

/** Keeps the chart as large as its element. Returns what ends that, and frees the chart. */
export function followSize(plot, resize = (size) => Plotly.relayout(plot, size)) {
  const observer = new ResizeObserver(() => {
    const size = sizeOf(plot);
    if (plot.clientWidth && (size.width !== plot.layout.width || size.height !== plot.layout.height)) resize(size);
  });
  observer.observe(plot);
  return () => {
    observer.disconnect();
    Plotly.purge(plot);
  };
}

/** Arrow keys move the view, and + and − zoom it. */
export function onKeys(plot, actions) {
  plot.tabIndex = 0;
  plot.addEventListener("keydown", (event) => {
    const action = actions[event.key === "=" ? "+" : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

/** As `format_time` in Python: hours run past 24. */
export function clock(timeS) {
  const whole = Math.round(Math.abs(timeS));
  const two = (number) => String(number).padStart(2, "0");
  const text = `${timeS < 0 ? "-" : ""}${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}`;
  return whole % 60 ? `${text}:${two(whole % 60)}` : text;
}
