// The tables that break passenger delay down.
import { addressWith } from "../address.js";
import { MINOR, minutes, numberColumn, pct, tableCard, tag, textColumn, timeColumn, whole } from "../cards.js";
import { element } from "../dom.js";
import { oneDecimal } from "../words.js";

/** Even demand makes fractions of passengers. */
export function amount(value) {
  if (Math.abs(value) >= 100 || Number.isInteger(value)) return whole(value);
  return Math.abs(value) >= 0.1 ? oneDecimal(value) : value.toPrecision(1);
}

const MODELS = {
  3: "3: keeps to the plan, then plans again",
  2: "2: plans for the expected delays",
  1.5: "1.5: knows all once at the station",
  1: "1: knows all delays in advance",
  0: "0: train delay × planned alightings",
  "0-counted": "0: train delay × counted alightings",
  "0-trains": "0: train delay alone",
};

export const modelField = (models) => ({ name: "model", title: "Model", wide: true, options: models.map((id) => [id === "3" ? "" : id, MODELS[id]]) });

const pair = textColumn("Pair", (row) => `${row.origin_name} → ${row.destination_name}`);
const passengers = numberColumn("Passengers", "passengers", amount);
const stranded = numberColumn("Stranded", "stranded", amount, MINOR);
const cost = numberColumn("Cost", "cost", amount);
const trainsPunctual = numberColumn("Trains punctual", "train_punctuality_pct", pct, MINOR);

const figureTable = (title, about, rows, first, last) => tableCard(title, about, rows, [
  first,
  { ...passengers, ...MINOR },
  numberColumn("Punctual", "punctuality_pct", pct),
  numberColumn("Early", "early_pct", pct, MINOR),
  numberColumn("Delay, min", "delay_min", amount),
  rows.some((row) => row.stranded) && stranded,
  last,
], { pageSize: 10 });

export const comparisons = (result) => [
  figureTable("The models side by side", "Alightings count a passenger once for each train.", result.models,
    textColumn("Model", (row) => MODELS[row.model])),
  figureTable("Planning on one timetable and meeting another", "", result.timetables,
    textColumn("Timetables", (row) => `${row.expected} → ${row.met}, model ${row.model}`), cost),
];

export const causes = (result) => [
  tableCard("Trains that cost most", "Each late passenger is put down to one train. Choose one to see its loads.", result.costliest_trains, [
    textColumn("Train", "train", {
      cell: ({ train, status }) => [element("a", { href: addressWith({ train }) }, train), status !== "ran" && tag(status, "warning")],
    }),
    textColumn("Line", "line", MINOR),
    numberColumn("Its own delay", "greatest_delay_s", minutes, MINOR),
    numberColumn("Passengers hit", "passengers", amount),
    numberColumn("Late, min", "late_min", amount),
    stranded,
  ], { pageSize: 10 }),
  tableCard("Missed connections", "The delay is that at the passengers' destinations.", result.missed_connections, [
    textColumn("At", "name"),
    textColumn("Trains", (row) => `${row.feeder} → ${row.train}`),
    timeColumn("Planned", "departure_s", MINOR),
    passengers,
    numberColumn("Delay, min", "delay_min", amount),
    stranded,
  ], { pageSize: 10 }),
];

export const breakdown = (result) => [
  result.days > 1 && figureTable("By date", "", result.dates, textColumn("Date", "date"), trainsPunctual),
  figureTable("By line", "That of each passenger's last planned train.", result.lines,
    textColumn("Line", (row) => row.line || "No line"), trainsPunctual),
  figureTable("By destination", "", result.stations, textColumn("Station", "name")),
  figureTable("Pairs that lose most", "", result.pairs, pair),
  figureTable("By group", "", result.groups, textColumn("Group", "group"), cost),
];

const each = (title, key) => numberColumn(title, (row) => (row.passengers ? row[key] / row.passengers : null), oneDecimal);

export const plannedPairs = (result) => tableCard("The busiest pairs", "In minutes for each passenger.", result.pairs,
  [pair, passengers, each("Waiting", "waiting_min"), each("Riding", "riding_min"), { ...each("Changing", "changing_min"), ...MINOR }]);

const unmatched = (demand) => (demand.unmatched.length ? ` These have no demand yet: ${demand.unmatched.slice(0, 10).join(", ")}.` : "");

export const leftOut = (result) => [
  tableCard("No planned journey", "At all, or so late in the day. They are in no other figure.", result.unreachable_pairs,
    [pair, passengers], { pageSize: 5 }),
  tableCard("Unknown stations", `Give their points in a table of code and point.${unmatched(result.demand)}`, result.demand.unknown,
    [textColumn("Name", "name"), passengers, textColumn("Hint", "hint")], { pageSize: 5 }),
];
