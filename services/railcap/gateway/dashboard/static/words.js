// How numbers and sections are put, as in railcap.figures.words.
import { clock } from "./figures/plot.js";

export { clock };
export const number = (value) => value.toLocaleString("en");
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const atLeast = (figure) => (figure.order_kept === false ? "≥" : "");
export const percent = (figure) => `${atLeast(figure)}${oneDecimal(figure.consumption_pct)}%`;
export const sectionTitle = (figure) => `${figure.from_name} ${figure.both_ways ? "↔" : "→"} ${figure.to_name}`;
export const startOf = (figure) => (figure.period === "peak" ? Math.floor(figure.start_s / 60) * 60 : figure.start_s);
export const span = (figure) => `${clock(startOf(figure))}–${clock(startOf(figure) + figure.window_s)}`;
export const periodTitle = (figure) => (figure.period === "day" ? "whole day" : `${figure.period} ${span(figure)}`);
/** For searching: without case and accents. */
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
export const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

/** Rounds an exact half to even, as Python does, so that 56.25 reads the same in the charts and the tables. */
export function oneDecimal(value) {
  return (Math.abs(value) % 1 === 0.25 ? value - Math.sign(value) * 0.01 : value).toFixed(1);
}

export function duration(seconds) {
  if (seconds < 3 * 3600) return `${Number(oneDecimal(seconds / 60))} min`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

/** The sum that the percentage comes from. */
export function occupied(figure) {
  const addedS = figure.quality_s + figure.single_track_s + figure.maintenance_s;
  const added = addedS ? ` + ${duration(addedS)} of supplements,` : "";
  return `${atLeast(figure)}${duration(figure.occupation_s)}${added} of ${duration(figure.repeat_s)}`;
}

/** What the rules hold a figure against, as a title and a value. */
export function levelGround(figure, levels) {
  if (figure.permitted_knock_on_s === null) return figure.limit_pct != null && [`Limit before “${levels.at(-1)}”`, `${figure.limit_pct}%`];
  const delay = figure.knock_on_s === null ? "no bound" : atLeast(figure) + duration(figure.knock_on_s);
  return ["Knock-on delay, which sets the level", `${delay}, against ${duration(figure.permitted_knock_on_s)} permitted`];
}

const ASSUMED = {
  "links.tracks": "line tracks",
  "links.length_km": "lengths",
  "links.headway_s": "headways",
  "links.clearing_s": "time between opposing trains",
  "links.lanes": "which track each train takes",
  "points.kind": "where trains can pass",
  "points.tracks": "station tracks",
  "points.parallel_entry": "simultaneous entry",
  "points.flyover": "flyovers",
  "points.lat": "which routes cross",
  "points.running_side": "running side",
  "points.clearing_s": "time between crossing moves",
};

export const assumed = (figure) =>
  figure.assumed.map((column) => ASSUMED[column] ?? column.split(".").at(-1).replaceAll("_", " ")).join(", ");

export function serviceDay(date) {
  return `${new Date(date).toLocaleDateString("en", { weekday: "long", timeZone: "UTC" })} ${date}`;
}

/** In the reader's own time zone. */
export function moment(time) {
  const [at, two] = [new Date(time), (value) => String(value).padStart(2, "0")];
  return `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())} ${at.getHours()}:${two(at.getMinutes())}`;
}

export const studyFacts = (study) =>
  [study.date && serviceDay(study.date), count(study.trains, "train"), count(study.points, "point")]
    .filter(Boolean)
    .join(" · ");
