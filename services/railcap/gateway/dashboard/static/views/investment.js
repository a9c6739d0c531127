// Variants of the infrastructure, and network effects, over generated timetables.
import { analysisView } from "../analysis.js";
import { getJson } from "../api.js";
import { basis, card, invitation, MINOR, minutes, numberColumn, pct, sideBySide, tableCard, textColumn } from "../cards.js";
import { element } from "../dom.js";
import { wayFields } from "../offers.js";
import { oneDecimal } from "../words.js";
import { passengerWaiting, queues, scheduled } from "./scheduled.js";

const LOADS_PCT = [50, 125, 150, 200];
const VARIANTS = ["loops=6", "double=25", "double=50", "tracks=3", "blocks=2", "entry=parallel"];

const sampling = [
  { name: "timetables", title: "Timetables for each case", number: { min: 1 }, placeholder: "500", more: true },
  { name: "seed", title: "Seed", number: { min: 0 }, placeholder: "0", more: true },
  { name: "step_min", title: "Step, min", number: { min: 0.1, step: "any" }, placeholder: "1", more: true },
  { name: "spacing", title: "Least spacing, min", type: "list", placeholder: "10, or IC:freight=5", more: true },
];

/** An empty share is that of a timetable over capacity. */
const shareColumn = (title, key, more) =>
  numberColumn(title, (row) => row[key] ?? Infinity, (value) => (value === Infinity ? "over capacity" : pct(value)), more);
const spread = (sdKey) => (value, row) => `${oneDecimal(value / 60)}${row[sdKey] == null ? "" : ` ± ${oneDecimal(row[sdKey] / 60)}`} min`;

async function variantFields(_, { study, work }) {
  const { studies } = await getJson("/api/v1/studies", work);
  const others = studies.map((each) => each.study).filter((name) => name !== study.study);
  return [
    {
      name: "variants", title: "Line variants", type: "list", wide: true, placeholder: "loops=6,double=25",
      offers: VARIANTS.map((text) => [text, text]),
      hint: "loops: km between stations on single track. double: per cent of the length. tracks: at each station. blocks: km. entry: parallel or single.",
    },
    { name: "scenarios", title: "Scenario files", type: "file", multiple: true },
    { name: "loads", title: "Also at other traffic loads", flag: true },
    { name: "studies", title: "Other studies", type: "list", offers: others.map((name) => [name, name]), more: true },
    ...sampling,
    { name: "best", title: "Best timetables to simulate", number: { min: 0, max: 50 }, placeholder: "5", more: true },
    { name: "runs", title: "Days for each", number: { min: 1 }, placeholder: "30", more: true },
  ];
}

async function variantsAnswer(page) {
  const { loads, ...values } = page.values;
  if (!loads && ![values.variants, values.scenarios, values.studies].some((list) => list.length)) {
    return invitation("Give a variant, such as loops=6 or double=50, to set against the study as it is.");
  }
  const asked = { ...values, traffic_pct: loads ? LOADS_PCT : [], rules: "", window: "" };
  const result = await page.get("invest", asked);
  const chart = async (name) => page.chart(await page.get(`figures/invest-${name}`, asked));
  const simulated = result.simulated.length > 0;
  const variant = textColumn("Variant", "variant");
  return [
    sideBySide(
      card("Generated timetables, sorted", "A curve ends where the timetables over capacity begin.", await chart("curves")),
      simulated && card("Scheduled against operational delay", "The best timetables, with their mean and one standard deviation.", await chart("delays")),
    ),
    loads && card("Waiting against traffic load", "A line ends where fewer than a quarter of the timetables can run.", await chart("load")),
    tableCard("Scheduled waiting", "As a share of the unhindered running time.", result.variants, [
      { ...variant, cell: (row) => [row.variant, " ", element("small.muted", {}, row.changes)] },
      numberColumn("Stations", "stations", undefined, MINOR),
      numberColumn("Double track", "double_track_pct", pct, MINOR),
      shareColumn("Least", "least_waiting_pct", MINOR),
      shareColumn("25% fractile", "fractile_25_pct"),
      shareColumn("Median", "median_waiting_pct", MINOR),
      numberColumn("Over capacity", "over_capacity"),
    ]),
    simulated && tableCard("The best timetables, simulated", "For one train at its last point.", result.variants, [
      variant,
      numberColumn("Unhindered", "unhindered_s", minutes, MINOR),
      numberColumn("Scheduled delay", "scheduled_delay_s", spread("scheduled_sd_s")),
      numberColumn("Operational delay", "operational_delay_s", spread("operational_sd_s")),
      numberColumn("Both", "total_delay_s", minutes, MINOR),
      numberColumn("On time", "punctuality_pct", pct, MINOR),
    ]),
    basis(page, result, "invest", asked),
  ];
}

async function effectsAnswer(page) {
  if (!page.values.from || !page.values.to) return invitation("Name the two ends of a part of the network.");
  const asked = { ...page.values, rules: "", window: "" };
  const result = await page.get("effects", asked);
  const title = (row) => `${row.area === "part" ? "The part alone" : "The whole network"}${row.connections ? ", with connections" : ""}`;
  return [
    tableCard(`Network effects on ${result.part}`,
      "Waiting is the mean for a train that uses the part. The effect is what the part alone misses. The fractile is of all the area's trains.",
      result.cases, [
        textColumn("Area", title),
        numberColumn("Trains an hour", "trains_per_hour", oneDecimal, MINOR),
        shareColumn("25% fractile", "fractile_25_pct", MINOR),
        numberColumn("Over capacity", "over_capacity", undefined, MINOR),
        numberColumn("Waiting", "waiting_s", (value, row) => `${row.over_capacity ? "≥ " : ""}${minutes(value)}`),
        numberColumn("Effect", "effect_s", (value) => `${value > 0 ? "+" : ""}${minutes(value)}`),
      ]),
    basis(page, result, "effects", asked),
  ];
}

const invest = analysisView({
  id: "invest",
  title: "Variants",
  heading: "Infrastructure as a variable",
  about: "Each variant gets the same plan and the same start times, and its best timetables are simulated.",
  ignores: ["rules", "period", "window"],
  action: "Compare",
  fields: variantFields,
  answer: variantsAnswer,
});

const effects = analysisView({
  id: "effects",
  title: "Network effects",
  heading: "Network effects",
  about: "The scheduled waiting that appears when the area grows, or connections are fixed.",
  ignores: ["rules", "period", "window"],
  fields: (names) => [...wayFields(names, { required: true }), ...sampling],
  answer: effectsAnswer,
});

export const views = [scheduled, passengerWaiting, invest, effects, queues];
