// What stands in for content: work under way, a failure, or nothing to show.
import { cancelJob, Problem } from "./api.js";
import { element, fill } from "./dom.js";
import { capitalized, count } from "./words.js";

const DOING = {
  store: "Reading the files",
  capacity: "Compressing the timetable",
  explain: "Compressing the section",
  utilization: "Weighing what fills each section",
  stations: "Going through the stations",
  history: "Stating each year",
  orders: "Trying other orders",
  paths: "Searching for paths",
  saturation: "Filling the day with paths",
  running: "Running the train",
  closure: "Working past the closure",
  compare: "Comparing",
  simulate: "Simulating days",
  "simulate-days": "Writing days",
  delays: "Running the trains",
  passengers: "Routing passengers",
  waiting: "Making timetables",
  invest: "Trying variants",
};
const TITLES = {
  input: "That cannot be used",
  "not-found": "Not found",
  cancelled: "Cancelled",
  unavailable: "The platform cannot be reached",
  plugin: "A plugin failed",
};

/**
 * Runs `task({ signal, onJob })` with its progress in `host`, and then its failure, if any.
 * Resolves to whether it succeeded. An aborted task leaves `host` to whoever aborted it.
 */
export async function withProgress(host, task, { signal, text = "Loading", retry } = {}) {
  let job = null;
  const label = element("span", {}, text);
  const bar = element("progress", { "aria-label": "Progress" });
  const onclick = () => cancelJob(job).catch((error) => fill(label, error.message));
  const cancel = element("button.button", { type: "button", hidden: true, onclick }, "Cancel");
  fill(host, element("div.progress", {}, element("p", { role: "status" }, label), bar, cancel));

  function onJob(latest) {
    job = latest;
    const doing = job.status === "queued" ? `Waiting for the ${job.service} service` : (DOING[job.kind] ?? DOING[job.service] ?? "Working");
    fill(label, doing, job.total > 0 && element("span.muted", { "aria-hidden": "true" }, ` ${job.done} of ${job.total}`));
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
    cancel.hidden = false;
  }

  const failing = new AbortController(); // One request's failure ends the task's others.
  try {
    await task({ signal: AbortSignal.any([failing.signal, signal].filter(Boolean)), onJob });
    if (!signal?.aborted) fill(host);
    return true;
  } catch (error) {
    failing.abort();
    if (signal?.aborted) return false;
    if (!(error instanceof Problem)) console.error(error);
    fill(host, failure(error, retry));
    return false;
  }
}

export function failure(error, retry) {
  const faults = error.faults ?? [];
  const title = faults.length > 1 ? `${count(faults.length, "fault")} in the input` : TITLES[error.kind];
  const hopeless = error.kind === "input" || error.kind === "not-found";
  return element("div.failure", { role: "alert", "data-kind": error.kind },
    element("h2", {}, title ?? "Something went wrong"),
    faults.some((fault) => fault.file) ? faultTable(faults) : element("p", {}, capitalized(error.message || "?")),
    retry && !hopeless && element("button.button", { type: "button", onclick: retry }, "Try again"));
}

function faultTable(faults) {
  const row = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  return element("div.scroll", { tabindex: 0, role: "region", "aria-label": "Faults" }, element("table", {},
    element("thead", {}, row("th", ["File", "Row", "Column", "What is wrong"])),
    element("tbody", {}, faults.map((fault) => row("td", [fault.file, fault.row, fault.column, fault.cause])))));
}

export const empty = (text) => element("p.empty", {}, text);
