// What passengers can expect, and which decisions serve them best.
import { analysisView } from "../analysis.js";
import { getJson } from "../api.js";
import {
  basis, card, invitation, known, MINOR, minutesAndSeconds, numberColumn, pct, sideBySide, tableCard, tag, textColumn, verdict, whole,
} from "../cards.js";
import { element, list } from "../dom.js";
import { pointOffers, trainOffers } from "../offers.js";
import { clock, count, oneDecimal } from "../words.js";
import { amount, modelField } from "./passenger-tables.js";
import { DEMAND_FIELDS, demandCaution } from "./demand.js";

const twoDecimals = (value) => value.toFixed(2);
const sure = (ends, format) => (ends ? ` (${ends.map(format).join(" to ")})` : "");
const lostMeans = ({ stranded_min: stranded, delay_weight: weight }) =>
  `Lost is minutes late, and ${stranded} for each of the stranded, less ${twoDecimals(1 / Math.max(weight, 1))} × minutes early.`;
const RISING = { rising: true };

async function sharedFields({ work }) {
  const { plugins } = await getJson("/api/v1/plugins", work);
  const rules = plugins.filter((each) => each.dispatch_rule).map(({ dispatch_rule: { name } }) => [name === "priority" ? "" : name, name]);
  return [
    { name: "dispatch", title: "Dispatching", options: rules },
    modelField(["3", "2", "1.5", "1", "0"]),
    { name: "stranded_min", title: "Stranded counts as, min", number: { min: 0, step: "any" }, placeholder: "120" },
    ...DEMAND_FIELDS,
  ].map((field) => ({ ...field, more: true }));
}

const adviceView = ({ fields, ...view }) => analysisView({
  group: "Passengers",
  ignores: ["period", "window"],
  fields: async (names, context) => [...fields(names), ...(await sharedFields(context))],
  ...view,
});

const supplementTable = ({ supplements, best_supplement_pct: best }) => tableCard("Supplements",
  "Minutes for the mean passenger. The burden is the planned time and the weighted delay. Trains are moved later to keep their order and turn-rounds.",
  supplements, [
    textColumn("Supplement", "supplement_pct", {
      cell: (row) => [`${row.supplement_pct}%`, row.present && tag("present"), row.supplement_pct === best && tag("best")],
    }),
    numberColumn("Planned", "planned_min", twoDecimals, MINOR),
    numberColumn("Lost", "lost_min", twoDecimals, MINOR),
    numberColumn("Burden", "burden_min", twoDecimals, RISING),
    numberColumn("Change", "change_min", (value, row) => (row.present ? "" : twoDecimals(value) + sure(row.change_ci_min, twoDecimals))),
    numberColumn("Passengers on time", "punctuality_pct", pct),
    numberColumn("Trains on time", "train_punctuality_pct", pct, MINOR),
    numberColumn("Trains moved", "moved_trains", (value, row) => (value ? `${whole(value)}, by up to ${minutesAndSeconds(row.greatest_move_s)}` : ""), MINOR),
  ]);

async function expectAnswer(page) {
  if (!page.values.runs) return invitation("Say how many days to simulate; 20 is a fair start.");
  const asked = { ...page.values, supplement: page.values.supplement.split(/[\s,%]+/).filter(Boolean), window: "" };
  const result = await page.get("expect", asked);
  const invented = result.assumptions.find((each) => each.table === "disturbances");
  const [days, supplement] = await Promise.all([page.get("figures/expect", asked), asked.supplement.length > 0 && page.get("figures/supplement", asked)]);
  const byDay = card("Day by day", "Below the line, passengers fare worse than trains.", page.chart(days));
  return [
    demandCaution(result),
    invented && element("p.caution", {}, `${invented.text}.`),
    verdict(`${known(result.punctuality_pct, pct)} of passengers and ${known(result.train_punctuality_pct, pct)} of trains are on time, over ${count(result.runs, "simulated day")}`, [
      [known(result.punctuality_pct, pct), `of passengers${sure(result.punctuality_ci_pct, oneDecimal)}`],
      [known(result.train_punctuality_pct, pct), `of trains${sure(result.train_punctuality_ci_pct, oneDecimal)}`],
      [`${whole(result.delay_min)} min`, `of delay a day${sure(result.delay_ci_min, whole)}`],
      [amount(result.missed), "miss a connection"],
      [amount(result.stranded), "are stranded"],
    ], result.delay_ci_min && element("p.muted", {}, "Brackets hold 95% confidence intervals.")),
    supplement ? sideBySide(byDay, card(`A supplement of ${result.best_supplement_pct}% serves passengers best`,
      "Each timetable meets the same disturbances.", page.chart(supplement), result.notes.length > 0 && list(result.notes))) : byDay,
    supplementTable(result),
    basis(page, { assumptions: result.assumptions }, "expect", asked),
  ];
}

const expect = adviceView({
  id: "expect",
  title: "Expected",
  heading: "Expected passenger delay",
  about: "The demand sent through simulated days, and the running time supplement that serves it best.",
  action: "Simulate",
  fields: () => [
    { name: "runs", title: "Days", number: { min: 1, max: 10000, required: true } },
    { name: "supplement", title: "Supplements to try, %", hint: "Such as 0, 4, 8, 12" },
    { name: "seed", title: "Seed", number: { min: 0 }, placeholder: "1", more: true },
    { name: "scale", title: "Initial delays times", number: { min: 0, max: 100, step: "any" }, placeholder: "1", more: true },
    { name: "disturbances", title: "Other disturbances", type: "file", more: true },
  ],
  answer: expectAnswer,
});

async function adviseAnswer(page) {
  const { train, point, late, ...values } = page.values;
  const origin = page.names.trains.find((each) => each.train === train)?.origin ?? "";
  const asked = { ...values, delay: [...(train ? [`${train}@${point || origin}=${late || 10}min`] : []), ...values.delay], window: "" };
  if (!asked.delay.length && !asked.block.length && !asked.slow.length) return invitation("Name a late train, or a place that is blocked.");
  const result = await page.get("advise", asked);
  const [best] = result.choices;
  return [
    demandCaution(result),
    verdict(`Best for passengers is ${best.choice}`, [
      [`${whole(best.lost_min)} min`, "lost by passengers"],
      [best.usual ? "None" : `${whole(best.saved_min)} min`, best.usual ? "does better than the usual rule" : "saved against the usual rule"],
    ], best.notes.length > 0 && list(best.notes)),
    card("Passenger minutes lost", "", page.chart(await page.get("figures/advise", asked))),
    tableCard("The choices", lostMeans(result), result.choices, [
      textColumn("Choice", "choice", {
        cell: (row) => [row.choice, row.usual && tag("as usual"), row.notes.map((note) => element("div", {}, element("small.muted", {}, note)))],
      }),
      numberColumn("Lost", "lost_min", whole, RISING),
      numberColumn("Saved", "saved_min", whole),
      numberColumn("Late", "late_min", whole, MINOR),
      numberColumn("Early", "early_min", whole, MINOR),
      numberColumn("Stranded", "stranded", amount),
      numberColumn("Missed a change", "missed", amount, MINOR),
      numberColumn("Train delay", "train_delay_min", whole, MINOR),
      numberColumn("Stops lost", "lost_stops", whole, MINOR),
    ]),
    basis(page, result, "advise", asked),
  ];
}

const advise = adviceView({
  id: "advise",
  title: "Choices",
  heading: "What to do about a delay",
  about: "Each dispatching rule, and your own ways to recover, ranked by the minutes that passengers lose.",
  action: "Rank them",
  fields: (names) => [
    { name: "train", title: "Late train", offers: trainOffers(names) },
    { name: "point", title: "Leaving", offers: pointOffers(names), placeholder: "Its first point" },
    { name: "late", title: "Minutes late", number: { min: 0, max: 1440, step: "any" }, placeholder: "10" },
    { name: "block", title: "Blockages", type: "list", placeholder: "FROM..TO=7:00-9:00", wide: true },
    { name: "compare", title: "Ways to recover", type: "list", placeholder: "turn=TRAIN@POINT; cancel=TRAIN", wide: true },
    { name: "delay", title: "More late trains", type: "list", placeholder: "TRAIN@POINT=10min", wide: true, more: true },
    { name: "slow", title: "Speed restrictions, km/h", type: "list", placeholder: "FROM..TO=40", wide: true, more: true },
  ],
  answer: adviseAnswer,
});

async function holdAnswer(page) {
  const { late, ...values } = page.values;
  if (!values.feeder || !values.train || !values.at) return invitation("Name the late train, the train that may wait for it, and the station.");
  const asked = { ...values, late_s: late && String(Math.round(60 * late)), window: "" };
  const result = await page.get("hold", asked);
  const wait = `should wait ${result.break_even_found ? "at most" : "even"} ${minutesAndSeconds(result.max_wait_s)} min`;
  const effect = ({ saved_min: saved, wait_s: needed }) => `a wait of ${minutesAndSeconds(needed)} ${saved < 0 ? "costs" : "saves"} ${amount(Math.abs(saved))} min`;
  return [
    demandCaution(result),
    verdict(`${result.train} ${result.max_wait_s ? wait : "should not wait"} for ${result.feeder} at ${result.point_name}`, [
      result.hold !== null && [result.hold ? "Hold it" : "Let it go", result.asked ? effect(result.asked) : "the feeder is not too late"],
      [clock(result.departure_s), "planned departure"],
      [amount(result.changing), "plan to change"],
      [minutesAndSeconds(result.buffer_s), "the feeder can be late unaided"],
    ]),
    card("Held against broken", `In the whole network. ${lostMeans(result)}`, page.chart(await page.get("figures/hold", asked))),
    tableCard("The waits that were tried", "In passenger minutes.", result.waits, [
      numberColumn("Wait", "wait_s", minutesAndSeconds, RISING),
      numberColumn("Feeder late", "feeder_late_s", minutesAndSeconds, MINOR),
      numberColumn("Lost if held", "held_min", amount),
      numberColumn("If broken", "broken_min", amount),
      numberColumn("Holding saves", "saved_min", amount),
    ]),
    basis(page, result, "hold", asked),
  ];
}

const hold = adviceView({
  id: "hold",
  title: "Holding",
  heading: "Should the train wait",
  about: "What those who change gain by a held connection, against what everybody else loses.",
  action: "Weigh it",
  fields: (names) => [
    { name: "feeder", title: "Late train", offers: trainOffers(names), required: true },
    { name: "train", title: "Waiting train", offers: trainOffers(names), required: true },
    { name: "at", title: "Station", offers: pointOffers(names), required: true },
    { name: "late", title: "Minutes late", number: { min: 0, max: 360, step: "any" }, placeholder: "Any" },
  ],
  answer: holdAnswer,
});

export const views = [expect, advise, hold];
