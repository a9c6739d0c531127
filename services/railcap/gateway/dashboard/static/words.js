// How numbers and sections are put, as in railcap.figures.words.
import { clock } from "./figures/plot.js";

export { clock };
export const number = (value) => value.toLocaleString("en");
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const percent = (figure) => `${figure.order_kept === false ? "≥" : ""}${oneDecimal(figure.consumption_pct)}%`;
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
