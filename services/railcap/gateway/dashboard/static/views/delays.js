// What if this train is late, or this line blocked: the day that results, and how the delay spread.
import { addressWith } from "../address.js";
import { analysisView } from "../analysis.js";
import {
  basis, card, guessedTracks, invitation, MINOR, minutesAndSeconds, numberColumn, tableCard, tag, textColumn, timeColumn, verdict, whole,
} from "../cards.js";
import { element, list } from "../dom.js";
import { pointOffers, trainOffers } from "../offers.js";
import { clock, count, number } from "../words.js";
import { propagation } from "./delay-formulas.js";
import { causeTree } from "./delay-tree.js";
import { dispatchField } from "./dispatch-field.js";

const LISTS = ["delay", "block", "slow", "connect", "skip", "turn", "cancel"];
const lost = (seconds) => (seconds ? minutesAndSeconds(seconds) : "");

/** The form has boxes of their own for one late train and one blockage, and lists for all the rest. */
function questionOf({ train, point, late, from, to, during, ...values }, names) {
  const lists = Object.fromEntries(LISTS.map((name) => [name, [...values[name]]]));
  const origin = names.trains.find((each) => each.train === train)?.origin ?? "";
  if (train) lists.delay.unshift(`${train}@${point || origin}=${late || 10}min`);
  if (from || to) lists.block.unshift(`${[from, to].filter(Boolean).join("..")}=${during || "7:00-8:00"}`);
  return { ...values, ...lists, window: "" };
}

function summary(result) {
  const [day] = result.alternatives;
  const sentence = day.delayed_trains
    ? `${count(day.delayed_trains, "train")} delayed, until ${clock(day.ends_s - (day.ends_s % 60))}` : "No train is delayed";
  const time = (seconds) => `${number(Math.round(seconds / 6) / 10)} min`;
  return verdict(sentence, day.delayed_trains ? [
    [time(result.initial_s), "initial delay"],
    [time(result.consecutive_s), "consecutive delay"],
    [time(result.recovered_s), "recovered by supplements"],
    [time(result.total_delay_s), "late at the trains' ends"],
    [number(day.late_trains), "not on time by the rules"],
  ] : [], guessedTracks(result), day.notes.length > 0 && list(day.notes));
}

function alternativeTable({ alternatives }) {
  const about = "Delays are in minutes and seconds. What does not run counts for no delay, so weigh the delay against what is lost.";
  return alternatives.length > 1 && tableCard("Ways to recover", about, alternatives, [
    textColumn("Way", "name", { cell: (row) => [row.name, row.notes.map((note) => element("div", {}, element("small.muted", {}, note)))] }),
    numberColumn("Total delay", "total_delay_s", minutesAndSeconds),
    numberColumn("At all stops", "stop_delay_s", minutesAndSeconds, MINOR),
    numberColumn("Late trains", "late_trains"),
    timeColumn("Over at", "ends_s", MINOR),
    numberColumn("Cancelled", "cancelled_trains"),
    numberColumn("Stops lost", "lost_stops"),
    numberColumn("km lost", "lost_km", whole, MINOR),
    numberColumn("Connections broken", "broken_connections", undefined, MINOR),
  ]);
}

const trainTable = ({ trains }) => tableCard("The trains",
  "Minutes and seconds. Choose a train to see the diagram along its route.",
  trains.filter((row) => row.greatest_delay_s || row.status !== "ran"), [
    textColumn("Train", "train", {
      cell: (row) => [element("a", { href: addressWith({ along: row.train }) }, row.train), row.status !== "ran" && tag(row.status, "warning")],
    }),
    textColumn("Way", (row) => `${row.from_name} → ${row.to_name}`, MINOR),
    timeColumn("Due", "planned_arrival_s", MINOR),
    numberColumn("Turn-round", "turn_round_s", lost, MINOR),
    numberColumn("Initial", "initial_s", lost, MINOR),
    numberColumn("Consecutive", "consecutive_s", lost),
    numberColumn("Recovered", "recovered_s", lost),
    numberColumn("Arrives late", "arrival_delay_s", minutesAndSeconds),
  ]);

const connectionTable = ({ connections }) => tableCard("Connections", "Those whose feeder is too late for the planned departure.", connections, [
  textColumn("At", "point_name"),
  textColumn("From", "feeder"),
  textColumn("To", "train"),
  timeColumn("Due", "planned_departure_s", MINOR),
  numberColumn("Wait needed", "needed_s", minutesAndSeconds),
  numberColumn("Longest wait", "max_wait_s", minutesAndSeconds, MINOR),
  textColumn("Outcome", "outcome", { cell: (row) => tag(row.outcome, row.outcome === "broken" ? "warning" : "") }),
]);

async function answer(page) {
  const asked = questionOf(page.values, page.names);
  if (!LISTS.some((name) => asked[name].length)) return invitation("Name a late train, or a place that is blocked. More options has speed restrictions and ways to recover.");
  const result = await page.get("delays", asked);
  return [
    summary(result),
    alternativeTable(result),
    result.diagram && card("Along the route", "Time runs down. Point at a mark to see who waited for whom.", page.chart(await page.get("figures/delays", asked))),
    result.causes.length > 0 && card("How the delay spread", "Each consecutive delay stands under the delay that led to it.", causeTree(result.causes)),
    trainTable(result),
    connectionTable(result),
    basis(page, { ...result, notes: result.notes.filter((note) => !result.alternatives[0].notes.includes(note)) }, "delays", asked),
  ];
}

async function fields(names, { work }) {
  const points = pointOffers(names);
  const listed = (name, title, placeholder) => ({ name, title, placeholder, type: "list", more: true, wide: true });
  return [
    { name: "train", title: "Late train", offers: trainOffers(names) },
    { name: "point", title: "Leaving", offers: points, placeholder: "Its first point" },
    { name: "late", title: "Minutes late", number: { min: 0, max: 1440, step: "any" }, placeholder: "10" },
    { name: "from", title: "Blocked at, or from", offers: points },
    { name: "to", title: "Blocked to", offers: points },
    { name: "during", title: "Blocked during", placeholder: "7:00-8:00" },
    await dispatchField(work),
    listed("delay", "More late trains", "TRAIN@POINT=10min"),
    listed("block", "More blockages", "FROM..TO=7:00-9:00,one-way"),
    listed("slow", "Speed restrictions, km/h", "FROM..TO=40,7:00-9:00"),
    listed("connect", "Connections, with the longest wait", "FEEDER..TRAIN@POINT=5min"),
    listed("skip", "Skip stops", "TRAIN@FROM..TO"),
    listed("turn", "Turn short", "TRAIN@POINT"),
    listed("cancel", "Cancel", "TRAIN"),
    listed("compare", "Compare with", "turn=T1@B; cancel=T3; dispatch=first-come"),
    { name: "along", title: "Diagram along", placeholder: "TRAIN or FROM..TO", more: true },
  ];
}

const delays = analysisView({
  id: "delays",
  title: "Delays",
  heading: "What if a train is late",
  about: "Late trains, blockages and speed restrictions, followed through the whole network for one day.",
  ignores: ["period", "window"],
  action: "Follow it",
  fields,
  answer,
});

export const views = [delays, propagation];
