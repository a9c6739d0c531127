// What a day's delays cost passengers, and one journey as planned and as travelled.
import { analysisView } from "../analysis.js";
import { getJson } from "../api.js";
import { basis, card, caution, invitation, known, minutes, pct, sideBySide, tableCard, textColumn, timeColumn, verdict } from "../cards.js";
import { element, list } from "../dom.js";
import { trainOffers, wayFields } from "../offers.js";
import { clock, count } from "../words.js";
import { DEMAND_FIELDS, demandCaution } from "./demand.js";
import { amount, breakdown, causes, comparisons, leftOut, modelField, plannedPairs } from "./passenger-tables.js";

const REALIZED = { name: "realized", title: "Realized timetable", type: "file" };
const DAY = { name: "day", title: "One date of it", placeholder: "YYYY-MM-DD", more: true };
const seconds = (name, title, placeholder) => ({ name, title, placeholder, number: { min: 0, max: 86400 }, more: true });
const THRESHOLD = seconds("threshold_s", "Plan again after, s", "90");
const ROUTED = ["3", "2", "1.5", "1"];

function delayVerdict(result) {
  const who = ["0", "0-counted"].includes(result.model) ? "alightings" : "passengers";
  const days = result.days > 1 ? `, over ${count(result.days, "day")}` : "";
  return verdict(`${known(result.punctuality_pct, pct)} of ${amount(result.passengers)} ${who} were punctual, and ${known(result.train_punctuality_pct, pct)} of the trains${days}`, [
    [known(result.stranded ? Math.min(result.reliability_pct, 99.9) : result.reliability_pct, pct), `arrived; ${known(result.train_reliability_pct, pct)} of trains ran in full`],
    [known(result.early_pct, pct), "arrived early"],
    [`${amount(result.delay_min)} min`, `of delay, ${known(result.mean_delay_s, minutes)} each`],
    [amount(result.cost), result.value_per_hour === null ? "its cost" : `its cost, at ${result.value_per_hour} an hour`],
    result.missed > 0 && [amount(result.missed), "missed a connection"],
  ],
  result.stranded > 0 && caution(`${amount(result.stranded)} were stranded. They are not punctual, and are not in the delay or its cost.`),
  result.notes.length > 0 && list(result.notes));
}

function planVerdict(result) {
  const journeys = result.demand.used - result.unreachable;
  const each = (key, what) => journeys > 0 && [minutes((60 * result[key]) / journeys), what];
  return verdict(`${amount(journeys)} passengers on the planned timetable`, [
    each("planned_time_min", "each, from being ready"),
    each("waiting_min", "waiting for the first train"),
    each("riding_min", "riding"),
    each("changing_min", "changing and walking"),
  ], element("p.muted", {}, "For their delays, choose a realized timetable."));
}

async function delayAnswer(page) {
  const asked = { ...page.values, window: "" };
  const result = await page.get("passengers", asked);
  const chart = async (name, title, about) => card(title, about, page.chart(await page.get(`figures/passenger-${name}`, asked)));
  const delayed = result.realized && result.passengers > 0;
  const [delays, hours, loads] = await Promise.all([
    delayed && chart("delays", "Arrival against the plan", "The classes grow wider away from zero."),
    delayed && chart("hours", "Through the day", "Passengers by the hour of their planned departure."),
    result.loads.length > 0 && chart("loads", `On board train ${result.loads[0].train}`, result.days > 1 && "The mean of the days."),
  ]);
  return [
    demandCaution(result),
    result.realized ? delayVerdict(result) : planVerdict(result),
    delayed && sideBySide(delays, hours),
    comparisons(result),
    loads,
    result.realized ? [...causes(result), ...breakdown(result)] : plannedPairs(result),
    leftOut(result),
    basis(page, { assumptions: result.assumptions }, "passengers", asked),
  ];
}

async function publishedOptions({ study, versions, work }) {
  const { studies } = await getJson("/api/v1/studies", work);
  const others = [...versions.toReversed(), ...studies.filter((each) => each.study !== study.study)];
  const options = others.filter((each) => each.version !== study.version).map((each) => [each.version, `${each.study}, version ${each.revision}`]);
  return [["", "None"], ...options];
}

const passengers = analysisView({
  id: "passengers",
  title: "Passenger delay",
  heading: "Passenger delay",
  about: "What a day's delays cost passengers, beside the trains' own punctuality.",
  ignores: ["period", "window"],
  fields: async (names, context) => [
    REALIZED,
    modelField([...ROUTED, "0", "0-counted", "0-trains"]),
    { name: "train", title: "Loads of train", offers: trainOffers(names), placeholder: "The costliest that ran" },
    { name: "all_models", title: "All models side by side", flag: true },
    DAY,
    { name: "published_version", title: "Published timetable", options: await publishedOptions(context), more: true },
    ...DEMAND_FIELDS,
    THRESHOLD,
    seconds("on_time_s", "On time up to, s", "By the rules"),
    { name: "value_per_hour", title: "Value of an hour", placeholder: "10", number: { min: 0, step: "any" }, more: true },
    { name: "group", title: "Groups", type: "list", hint: "Such as commuters:share=60,waiting=2", more: true, wide: true },
    { name: "aiming", title: "Some aim for their train", flag: true, more: true },
  ],
  answer: delayAnswer,
});

const legTable = (title, legs) => tableCard(title, "", legs, [
  timeColumn("Leaves", "departure_s"),
  textColumn("From", "from_name"),
  textColumn("Train", (leg) => leg.train ?? "On foot"),
  textColumn("To", "to_name"),
  timeColumn("Arrives", "arrival_s"),
]) || card(title, "The passenger never left.");

async function journeyAnswer(page) {
  const { from, to, at } = page.values;
  if (!from || !to || !at) return invitation("Name two stations, and when the passenger is ready to leave.");
  const asked = { ...page.values, rules: "", window: "" };
  const result = await page.get("journey", asked);
  const legs = (timetable) => result.legs.filter((leg) => leg.timetable === timetable);
  const delay = result.delay_s;
  const outcome = delay === null ? "stranded" : delay === 0 ? "as planned" : `${minutes(Math.abs(delay))} ${delay > 0 ? "late" : "early"}`;
  return [
    verdict(`${result.origin_name} → ${result.destination_name}: ${outcome}`, [
      [clock(result.ready_s), "ready to leave"],
      [clock(result.planned_arrival_s), "planned arrival"],
      delay !== null && [clock(result.arrival_s), "arrival"],
    ], result.notes.length > 0 && list(result.notes)),
    sideBySide(legTable("Planned", legs("planned")), legTable("Travelled", legs("travelled"))),
    basis(page, { assumptions: result.assumptions }, "journey", asked),
  ];
}

const journey = analysisView({
  id: "journey",
  title: "Journey",
  heading: "One journey",
  about: "A passenger's way through the planned timetable, beside what came of it.",
  ignores: ["period", "window", "rules"],
  fields: (names) => [
    ...wayFields(names, { required: true }),
    { name: "at", title: "Ready at", placeholder: "7:30", required: true },
    REALIZED,
    { ...modelField(ROUTED), more: true },
    DAY,
    THRESHOLD,
  ],
  answer: journeyAnswer,
});

export const views = [passengers, journey];
