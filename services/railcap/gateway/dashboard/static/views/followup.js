// How the trains really ran, from files, and initial delays fitted to that.
import { analysisView } from "../analysis.js";
import { getLasting, studyUrl } from "../api.js";
import { basis, card, caution, invitation, MINOR, minutesAndSeconds, numberColumn, pct, sideBySide, tableCard, textColumn, verdict, whole } from "../cards.js";
import { element } from "../dom.js";
import { saveAs } from "../files.js";
import { count, oneDecimal } from "../words.js";
import { dispatchField } from "./dispatch-field.js";

const late = (seconds) => `${["−", "", "+"][Math.sign(Math.round(seconds)) + 1]}${minutesAndSeconds(Math.abs(seconds))}`;
const seconds = (value) => `${oneDecimal(value)} s`;
const SHORT = { pageSize: 10 };

/** With the figure of the period before in brackets. */
const compared = (title, key, format, more) => numberColumn(title, key, (value, row) =>
  [format(value), row.before && element("small.muted", {}, ` (${format(row.before[key])})`)], more);
const QUANTILES = [compared("Half within", "p50_s", late), compared("80% within", "p80_s", late)];
const ARRIVALS = [numberColumn("Arrivals", "observations", whole, MINOR), compared("On time", "punctuality_pct", pct, { rising: true }), ...QUANTILES];
const TRAIN = [textColumn("Train", "train"), textColumn("Group", "group", MINOR)];
const SECTION = textColumn("Section", (row) => `${row.from_name} → ${row.to_name}`);
const GRADE = textColumn("Grade", "grade");

const RECORD = { name: "files", title: "Record", type: "file", multiple: true, hint: "Feeds, realized timetables, a list of stations", wide: true };
const READING = [
  { name: "dates", title: "Days", placeholder: "2026-03-01..2026-03-31", more: true },
  { name: "timezone", title: "Time zone", placeholder: "Europe/Oslo", more: true },
  { name: "ids", title: "Foreign ids", type: "file", hint: "What the study calls the feed's trains and points", more: true, wide: true },
];

function download(title, url, name) {
  return element("a.button", { href: url, onclick: (event) => saveAs(event, url, name) }, title);
}

function recordCard({ record, left_out: leftOut }) {
  const about = `${count(record.files, "file")} with ${count(record.messages, "message")}, ${whole(record.set_aside)} of them set aside. `
    + `Of ${count(record.reports, "report")}, ${whole(record.duplicates)} are duplicates, ${whole(record.unmatched)} unmatched and ${whole(record.unplanned)} without a planned time.`;
  return tableCard("The record", about, leftOut, [
    textColumn("Cause", "cause"), textColumn("Kind", "kind", MINOR), textColumn("First", "where", MINOR), numberColumn("Count", "count"),
  ], SHORT) || card("The record", about);
}

function summary(result) {
  const { before } = result;
  const span = (period) => [...new Set([period.first_date, period.last_date])].join(" to ") || count(period.days, "day");
  const figure = (key, format, what) => [format(result[key]), before ? `${what} (${format(before[key])})` : what];
  return verdict(`${pct(result.punctuality_pct)} of ${count(result.arrivals, "arrival")} were on time, ${span(result)}`, [
    figure("punctuality_pct", pct, "on time"),
    figure("reliability_pct", pct, "of arrivals made"),
    figure("p50_s", late, "half within"),
    figure("p80_s", late, "80% within"),
    figure("cancelled_runs", whole, "trains cancelled"),
    figure("partly_cancelled_runs", whole, "partly cancelled"),
  ], element("p.muted", {}, `Times are minutes and seconds, and late is positive.${before ? ` Brackets hold ${span(before)}.` : ""}`));
}

const allowanceTable = (result, verdict, title, about) => tableCard(title, about, result.allowances.filter((row) => row.verdict === verdict), [
  SECTION,
  textColumn("Trains", (row) => row.train || `all ${row.group}`),
  numberColumn("Runs", "runs", whole, MINOR),
  numberColumn("Planned", "planned_s", minutesAndSeconds, MINOR),
  numberColumn("Lost", "lost_s", late),
], SHORT);

async function followUp(page) {
  const { planned, ...values } = page.values;
  if (!values.files.length) return invitation("Choose the files that hold the record.");
  // Files with planned times of their own are no part of the study, and have routes that name none.
  const url = (path, more) => (planned
    ? studyUrl("-", path, { rules: page.question.rules, ...values, ...more }).replace("/studies/-", "")
    : studyUrl(page.study.study, path, { ...page.question, window: "", ...values, ...more }));
  const result = await getLasting(url("followup"), page.work);
  const chart = async (title, about, asked) => card(title, about, page.chart(await getLasting(url("figures/followup", asked), page.work)));
  const routes = [...Map.groupBy(result.along, (row) => row.route)].map(([route, rows]) =>
    chart(`Along ${rows[0].name} → ${rows.at(-1).name}`, "The deviation, and its change since the event before.", { chart: "route", route }));
  const [map, hours, week, ...along] = await Promise.all([
    result.points.filter((row) => row.lat != null && row.lon != null).length > 1 &&
      chart("Map", `What 80% keep within${result.before ? ", against the period before" : ""}.`, { chart: "map" }),
    chart("By hour", "Arrivals by their planned hour.", { chart: "hours" }),
    result.week.length > 0 && chart("Over the week", "What 80% keep within.", { chart: "week" }),
    ...routes,
  ]);
  const rests = basis(page, result, "followup", values);
  rests.lastElementChild.replaceChildren("Download this answer", ...[["xlsx", "Workbook"], ["csv", "CSV"], ["json", "JSON"]]
    .map(([format, title]) => download(title, url("followup", { format }), `followup.${format}`)));
  return [
    result.warnings.map((warning) => caution(`${warning}.`)),
    summary(result),
    map,
    sideBySide(hours, week),
    along,
    tableCard("Top 100", "The latest pairs of train and point.", result.top, [...TRAIN, textColumn("Point", "name"), ...ARRIVALS], SHORT),
    allowanceTable(result, "too little", "Too little time", "Four runs in five lose time."),
    allowanceTable(result, "too much", "Too much time", "Four runs in five gain more than a usual supplement."),
    tableCard("Sections", "The time lost from one point to the next.", result.sections, [SECTION, numberColumn("Runs", "observations", whole, MINOR), ...QUANTILES, GRADE], SHORT),
    tableCard("Lines and categories", "", result.groups, [textColumn("Group", (row) => row.group || "(none)"), ...ARRIVALS, numberColumn("Made", "reliability_pct", pct, { rising: true })], SHORT),
    tableCard("Trains", "The quantiles are the means of those at the train's points.", result.trains, [...TRAIN, ...ARRIVALS, GRADE], SHORT),
    tableCard("Points", "", result.points, [textColumn("Point", "name"), ...ARRIVALS], SHORT),
    tableCard("Weekdays", "", result.weekdays, [textColumn("Weekday", "weekday"), ...ARRIVALS]),
    recordCard(result),
    rests,
  ];
}

const DAYS = { "held out": "As they ran", calibrated: "Simulated, calibrated", uncalibrated: "Simulated, uncalibrated", fitted: "The days fitted" };
const ERRORS = [["RMSE of mean", "rmse_mean_s"], ["RMSE of spread", "rmse_sd_s"]].map(([title, key]) =>
  numberColumn(title, (row) => (row.days === "held out" ? null : row[key]), seconds, { rising: true }));
const SHARES = [["Passenger", "passenger_pct"], ["Freight", "freight_pct"], ["Late starts", "entry_pct"]];

async function calibrate(page) {
  if (!page.values.files.length) return invitation("Choose at least two days of this study's trains.");
  const asked = { ...page.values, window: "" };
  const result = await page.get("calibrate", asked);
  const table = studyUrl(page.study.study, "calibrate/disturbances", { ...page.question, ...asked });
  return [
    result.warnings.map((warning) => caution(`${warning}.`)),
    verdict(`Fitted to ${count(result.fitted_days, "day")} at ${count(result.measuring_points, "measuring point")}`,
      SHARES.map(([title, key]) => result.shares[key] != null && [`${result.shares[key]}%`, `kept as initial delay: ${title.toLowerCase()}`]),
      result.adjustments > 0 && element("p.muted", {}, `The share of each place was then adjusted on its own, in ${count(result.adjustments, "round")}.`),
      element("p.files", {}, "For the simulation", download("Disturbances", table, "disturbances.csv"))),
    tableCard(`Against the ${count(result.held_out_days, "day")} held out`, "The last row shows how much real days differ.", result.held_out, [
      textColumn("Days", (row) => DAYS[row.days]), numberColumn("On time", "punctuality_pct", pct), numberColumn("Mean delay", "mean_delay_s", seconds), ...ERRORS,
    ]),
    tableCard("Trials", "The shares kept, and their fit to the days fitted.", result.trials,
      [...SHARES.map(([title, key]) => numberColumn(title, key, (value) => `${value}%`)), numberColumn("Adjustments", "adjustments"), ...ERRORS], SHORT),
    recordCard(result),
    basis(page, result, "calibrate", asked),
  ];
}

export const views = [
  analysisView({
    id: "followup",
    title: "Reports",
    heading: "How the trains really ran",
    about: "Punctuality, reliability, and where and when trains are late, from a record of past days.",
    ignores: ["period", "window"],
    fields: () => [
      RECORD,
      { name: "planned", title: "Planned times", options: [["", "This study's"], ["own", "The record's own"]] },
      { name: "late_from_s", title: "Late from, s", number: { min: 1, max: 86400 }, placeholder: "By the rules" },
      { name: "groups", title: "Only", type: "list", hint: "Trains, lines or categories", more: true },
      { name: "exclude", title: "Leave out", type: "list", more: true },
      { name: "from", title: "From", more: true },
      { name: "to", title: "To", more: true },
      { name: "stops_only", title: "Stops only", flag: true, more: true },
      { name: "before", title: "Compare with days", placeholder: "2026-02-01..2026-02-28", more: true },
      ...READING,
    ],
    answer: followUp,
  }),
  analysisView({
    id: "calibration",
    title: "Calibration",
    heading: "Initial delays from the record",
    about: "Fits the simulation's disturbances to how this study's trains really ran.",
    ignores: ["period", "window"],
    action: "Calibrate",
    fields: async (_, { work }) => [RECORD, await dispatchField(work), ...READING],
    answer: calibrate,
  }),
];
