// Punctuality over many days with random initial delays.
import { analysisView } from "../analysis.js";
import { getJson } from "../api.js";
import {
  basis, card, guessedTracks, known, MINOR, minutes, numberColumn, pct, sideBySide, tableCard, textColumn, timeColumn, verdict, whole,
} from "../cards.js";
import { element } from "../dom.js";
import { count, oneDecimal } from "../words.js";
import { dispatchField } from "./dispatch-field.js";

const seconds = (value) => `${whole(value)} s`;
const change = (digits) => (value) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(digits)}`;
const interval = (ends, format, joint = "–") => ends && ends.map(format).join(joint);
const beside = (text) => text && element("small.muted", {}, ` (${text})`);

const FIGURES = [
  numberColumn("On time", "punctuality_pct", (value, row) => [pct(value), beside(interval(row.punctuality_ci_pct, oneDecimal))], { rising: true }),
  numberColumn("Mean", "mean_delay_s", (value, row) => [seconds(value), beside(interval(row.mean_delay_ci_s, whole))]),
  numberColumn("Spread", "sd_delay_s", seconds, MINOR),
  numberColumn("80% within", "p80_s", seconds, MINOR),
  numberColumn("95% within", "p95_s", seconds, MINOR),
];
const ARRIVALS = numberColumn("Arrivals", "arrivals", whole, MINOR);
const CAUSES = [
  numberColumn("Initial", "initial_delay_s", minutes, MINOR),
  numberColumn("Consecutive", "consecutive_delay_s", minutes, MINOR),
  numberColumn("Causes", "caused_delay_s", minutes, MINOR),
];
const CAUSES_ABOUT = "The last three columns are a day's delay: gained from disturbances, gained by waiting, and given to others.";
const SHORT = { pageSize: 10 };

function summary(result) {
  const gained = result.initial_delay_s + result.consecutive_delay_s;
  const sure = (ends, format) => (ends ? ` (${interval(ends, format)})` : "");
  return verdict(`${pct(result.punctuality_pct)} of arrivals are on time, over ${count(result.runs, "day")} with ${result.dispatch} dispatching`, [
    [pct(result.punctuality_pct), `on time${sure(result.punctuality_ci_pct, oneDecimal)}`],
    [seconds(result.mean_delay_s), `mean delay${sure(result.mean_delay_ci_s, whole)}`],
    [pct(result.at_last_points.punctuality_pct), "on time at last points"],
    gained > 0 && [pct((100 * result.consecutive_delay_s) / gained), "of the delay comes from other trains"],
  ], element("p.muted", {}, `An early arrival counts as no delay.${result.mean_delay_ci_s ? " Brackets hold 95% confidence intervals." : ""}`));
}

/** The defaults set every figure, so they are not folded away with the other assumptions. */
function inventedDelays({ assumptions }) {
  const invented = assumptions.find((each) => each.table === "disturbances");
  return invented && element("p.caution", {}, `${invented.text}.`);
}

const changeTable = ({ changes, before }) => before && tableCard(`Against ${before.study}`,
  "Both get the same draws on the same days. A change whose interval holds 0 may be chance.",
  changes.filter((row) => row.scope !== "line" || row.line), [
    textColumn("Arrivals", (row) => ({ all: "At all stops", "last points": "At last points" })[row.scope] ?? `Line ${row.line}`),
    numberColumn("On time before", "before_punctuality_pct", pct, MINOR),
    numberColumn("Change, points", "punctuality_change_pct", (value, row) => [change(2)(value), beside(interval(row.punctuality_change_ci_pct, change(2), " to "))]),
    numberColumn("Mean before", "before_mean_delay_s", seconds, MINOR),
    numberColumn("Change, s", "mean_delay_change_s", (value, row) => [change(1)(value), beside(interval(row.mean_delay_change_ci_s, change(1), " to "))]),
  ], SHORT);

const causeTables = (result) => [
  tableCard("Where trains wait", "For each other, in a mean day.", result.places, [
    textColumn("Place", "place"),
    textColumn("Kind", "kind", MINOR),
    numberColumn("Delay", "caused_delay_s", minutes),
    numberColumn("Share", "share_pct", pct),
  ], SHORT),
  tableCard("Smallest buffers", "How late the first train can be before it hinders the second.", result.buffers, [
    textColumn("Place", "place"),
    textColumn("Kind", "kind", MINOR),
    timeColumn("Time", "time_s", MINOR),
    textColumn("First", "first_train"),
    textColumn("Second", "second_train"),
    numberColumn("Buffer", "buffer_s", seconds, { rising: true }),
    numberColumn("Times a day", "repeats", whole, MINOR),
  ], SHORT),
  tableCard("Critical points", "A train enters behind another, or is overtaken by it. Robustness is the sum of the three margins.", result.critical_points, [
    textColumn("Point", "name"),
    timeColumn("Time", "time_s", MINOR),
    textColumn("Leading", "leading_train"),
    textColumn("Following", (row) => `${row.following_train} (${row.kind})`),
    numberColumn("Before", "leading_margin_s", seconds, MINOR),
    numberColumn("Headway", "headway_margin_s", seconds, MINOR),
    numberColumn("After", "following_margin_s", seconds, MINOR),
    numberColumn("Robustness", "robustness_s", seconds, { rising: true }),
    numberColumn("Times a day", "repeats", whole, MINOR),
  ], SHORT),
];

async function answer(page) {
  const asked = { ...page.values, window: "" };
  const result = await page.get("simulate", asked);
  const [hours, distribution] = await Promise.all(["punctuality", "delay-distribution"].map((name) => page.get(`figures/${name}`, asked)));
  return [
    guessedTracks(result),
    inventedDelays(result),
    summary(result),
    changeTable(result),
    sideBySide(card("Through the day", "By the hour of the planned arrival.", page.chart(hours)), card("How late", "All arrivals at stops.", page.chart(distribution))),
    tableCard("Lines", CAUSES_ABOUT, result.lines, [textColumn("Line", (row) => known(row.line || null)), ...FIGURES, ...CAUSES], SHORT),
    tableCard("Stations", "", result.stations, [textColumn("Station", "name"), ARRIVALS, ...FIGURES], SHORT),
    tableCard("Trains", `At their last points. ${CAUSES_ABOUT}`, result.trains, [textColumn("Train", "train"), textColumn("Line", "line", MINOR), ...FIGURES, ...CAUSES], SHORT),
    causeTables(result),
    basis(page, result, "simulate", asked),
  ];
}

async function fields(_, { study, work }) {
  const [{ studies }, dispatch] = await Promise.all([getJson("/api/v1/studies", work), dispatchField(work)]);
  const others = studies.filter((each) => each.study !== study.study).map((each) => [each.study, each.study]);
  return [
    { name: "runs", title: "Days", number: { min: 1, max: 100000 }, placeholder: "200" },
    dispatch,
    { name: "before_study", title: "Compare with", options: [["", "Nothing"], ...others] },
    { name: "disturbances", title: "Disturbances", type: "file", hint: "A table of initial delays, in place of the study's", more: true, wide: true },
    { name: "seed", title: "Seed", number: { min: 0 }, placeholder: "1", more: true },
    { name: "scale", title: "Initial delays times", number: { min: 0, max: 100, step: "any" }, placeholder: "1", more: true },
    { name: "early_s", title: "Freight may run early, s", number: { min: 0, max: 21600 }, placeholder: "0", more: true },
  ];
}

export const views = [analysisView({
  id: "simulation",
  title: "Simulation",
  heading: "Simulated punctuality",
  about: "The timetable run on many days, each with its own random entry, dwell and running delays.",
  ignores: ["period", "window"],
  action: "Simulate",
  fields,
  answer,
})];
