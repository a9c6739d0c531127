// A plan of operation over many timetables: how much its trains must wait, where, and in which timetable least.
import { addressOf, addressWith, shared } from "../address.js";
import { analysisView } from "../analysis.js";
import { storeVariant } from "../api.js";
import { basis, card, caution, known, MINOR, minutes, numberColumn, pct, sideBySide, tableCard, tag, textColumn, verdict } from "../cards.js";
import { element, fill } from "../dom.js";
import { withProgress } from "../states.js";
import { clock, count, number } from "../words.js";

const TIMES_OF_DAY = Array.from({ length: 20 }, (_, hour) => [String((hour + 4) * 3600), `The timetable at ${clock((hour + 4) * 3600)}`]);
const amount = (name, title, placeholder, limits, more = true) => ({ name, title, placeholder, number: { step: "any", ...limits }, more });

const fields = () => [
  { name: "timetables", title: "Timetables", placeholder: "500", offers: ["100", "2000", "all"].map((each) => [each, each]) },
  amount("step_min", "Step, min", "1", { min: 0.05, max: 720 }, false),
  { name: "spacing", title: "Least spacing, min", type: "list", placeholder: "10, or IC:freight=5" },
  amount("rank", "Rank to draw", "1", { min: 1, step: 1 }, false),
  { name: "at_s", title: "Plan", options: [["", "As the study has it"], ...TIMES_OF_DAY], more: true },
  amount("supplement_pct", "Supplement, %", "0", { min: 0, max: 100 }),
  amount("traffic_pct", "Traffic, %", "100", { min: 10, max: 1000 }),
  { name: "connections", title: "Connections", options: [["", "Kept"], ["false", "Not kept"]], more: true },
  { name: "dispatch", title: "Dispatching", options: [["", "By priority"], ["first-come", "First come"]], more: true },
  { name: "stages", title: "Add in a later stage", type: "list", placeholder: "Services or categories", more: true },
  amount("keep", "Onto the best", "30", { min: 1, max: 1000, step: 1 }),
  { name: "limits", title: "Most waiting, %", type: "list", placeholder: "10, or IC=5", more: true },
  amount("regular_s", "Most irregularity, s", "Any", { min: 0 }),
  amount("improve", "Local search, timetables", "0", { min: 0, step: 1 }),
  amount("seed", "Seed", "0", { min: 0, step: 1 }),
  { name: "along", title: "Draw along", placeholder: "The longest service", more: true },
  { name: "random_trains", title: "Draw every train at random", flag: true, more: true },
];

function combinations({ combinations: digits, combinations_exact: exact }) {
  if (exact && digits.length <= 15) return number(Number(digits));
  return `about ${digits[0]}.${digits[1] ?? 0} × 10^${digits.length - 1}`;
}

function summary(result) {
  const { timetables, over_capacity: over, fractile_25_pct: fractile } = result;
  const figure = (value, what, sign = "") => value != null && [`${sign}${pct(value)}`, what];
  const improved = result.best[0]?.improved && result.best[0].waiting_pct;
  const drawn = result.combinations === String(timetables) ? "which is all there are" : `drawn from ${combinations(result)}`;
  return verdict(
    fractile == null ? `The plan is over capacity in ${number(over)} of ${count(timetables, "timetable")}`
      : `A quarter of the timetables add at most ${pct(fractile)} to the running time`,
    [
      figure(fractile, "25% fractile"),
      figure(result.least_waiting_pct, "least"),
      figure(result.median_waiting_pct, "median"),
      figure(result.mean_waiting_pct, "mean", over ? "≥ " : ""),
      improved !== false && figure(improved, "by local search"),
      result.accepted < timetables - over && [number(result.accepted), "within the limits"],
    ],
    element("p", {}, `${count(timetables, "timetable")}, ${drawn}. ${count(result.services.length, "service")} in a cycle of ${minutes(result.cycle_s)}.`),
    over > 0 && caution(`Over capacity, with waiting that keeps growing: ${number(over)}. They rank last, and are not in the means by service and place.`),
    result.unsettled > 0 && element("p.muted", {}, `Not seen to repeat, though the waiting does not grow: ${number(result.unsettled)}.`));
}

function saving({ study, question, params, work }, asked) {
  const state = element("div", { role: "status" }, element("span.muted", {}, "Makes a new study, with trains from 6:00 for up to 12 hours."));
  const button = element("button.button.primary", { type: "button", onclick: save }, "Store as a study");

  async function save() {
    button.disabled = true;
    let stored = null;
    await withProgress(state, async (own) => {
      stored = await storeVariant(study.study, "waiting", { ...question, ...asked }, undefined, own);
    }, { signal: work.signal, text: "Storing the new study" });
    button.disabled = Boolean(stored);
    const at = stored && { ...shared(params), version: stored.revision };
    if (stored) fill(state, "Stored as ", element("a", { href: addressOf(stored.study, "map", at) }, stored.study), ".");
  }

  return element("div.adding", {}, button, state);
}

const bestTable = ({ best, cycle_s }) => tableCard("Best timetables", "Choose a rank to draw it.", best, [
  numberColumn("Rank", "rank", (rank, row) => [row.improved && tag("by search"), " ", element("a", { href: addressWith({ rank }) }, `Rank ${rank}`)], { rising: true }),
  numberColumn("Waiting", "waiting_pct", (value) => `${value.toFixed(2)}%`),
  numberColumn("In an hour", "waiting_s_per_hour", minutes),
  numberColumn("Repeats after", "repeats_after", (cycles) => minutes(cycles * cycle_s), MINOR),
  numberColumn("Irregularity", "irregularity_s", (value) => `${Math.round(value)} s`, MINOR),
]);

const serviceTable = ({ services, best }) => tableCard("The plan's services", "", services, [
  textColumn("Service", "service"),
  numberColumn("Every", "every_min", (value) => `${value} min`),
  numberColumn("Unhindered", "running_s", minutes, MINOR),
  numberColumn("25% fractile", "fractile_25_pct", pct),
  numberColumn("Mean", "mean_waiting_pct", pct),
  numberColumn("In rank 1", "best_waiting_pct", pct, MINOR),
  textColumn("Starts in rank 1, min", (row) => known(best[0]?.starts_s[services.indexOf(row)], (starts) => starts.map((each) => each / 60).join(" ")), MINOR),
]);

const stageTable = ({ stages }) => stages.length > 1 && tableCard("Stages", "Each adds its services to the best timetables so far.", stages, [
  textColumn("Added", (row) => row.added.join(", ")),
  numberColumn("Timetables", "timetables"),
  numberColumn("Over capacity", "over_capacity"),
  numberColumn("Least waiting", "least_waiting_pct", pct),
]);

async function answer(page) {
  const { rank, along, ...values } = page.values;
  const asked = { ...values, rules: "", window: "" };
  const chosen = { ...asked, rank, along };
  const result = await page.get("waiting", asked);
  const figure = async (name, params = asked) => page.chart(await page.get(`figures/${name}`, params));
  const within = result.curve.length > 0;
  return [
    summary(result),
    within && card("Every timetable, from best to worst", "", await figure("waiting")),
    within && sideBySide(card("By service", "", await figure("waiting-services")),
      result.places.length > 0 && card("By place", "A postponed start counts at the first point.", await figure("waiting-places"))),
    result.best.length > 0 && card(`The timetable of rank ${rank || 1}`, "", await figure("waiting-timetable", chosen), saving(page, chosen)),
    bestTable(result),
    stageTable(result),
    serviceTable(result),
    basis(page, result, "waiting", asked),
  ];
}

export const views = [analysisView({
  id: "waiting",
  title: "Timetables",
  heading: "Scheduled waiting time",
  about: "How long trains must wait for each other, over many timetables made from one plan of operation.",
  ignores: ["rules", "period", "window"],
  action: "Generate",
  fields,
  answer,
})];
