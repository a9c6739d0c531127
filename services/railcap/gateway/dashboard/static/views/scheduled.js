// The scheduled waiting time in the study's timetable, for trains and passengers, and its queueing estimate.
import { analysisView } from "../analysis.js";
import { basis, card, caution, gauge, guessedTracks, invitation, MINOR, minutes, numberColumn, pct, sideBySide, tableCard, tag, textColumn, timeColumn, verdict, whole } from "../cards.js";
import { clock, count, oneDecimal } from "../words.js";

const inMinutes = (value) => `${oneDecimal(value)} min`;
const waitingColumns = [
  numberColumn("Unhindered", "unhindered_s", minutes, MINOR),
  numberColumn("Waiting", "waiting_s", minutes),
  numberColumn("Share", "waiting_pct", pct),
];

async function trainsAnswer(page) {
  const asked = { rules: "" };
  const result = await page.get("scheduled", asked);
  if (!result.trains) return invitation("No train starts in this window.");
  const sure = 100 * (result.waiting_s - result.rounding_s) / (result.unhindered_s + result.rounding_s);
  return [
    verdict(`The trains wait ${result.rounding_s > 0 ? `${pct(sure)} to ` : ""}${pct(result.waiting_pct)} of their unhindered time.`, [
      [whole(result.trains), "trains"],
      [whole(result.waiting_s / 60), "minutes of waiting"],
      result.rounding_s > 0 && [whole(result.rounding_s / 60), "of them may only be rounding to whole minutes"],
    ]),
    result.waiting_s > 0 && [
      sideBySide(
        card("Where they wait", "At a point, or by running slowly to the next stop.", page.chart(await page.get("figures/scheduled", asked))),
        tableCard("Lines", "", result.lines, [textColumn("Line", (row) => row.line || "(none)"), numberColumn("Trains", "trains"), ...waitingColumns]),
      ),
      tableCard("Trains", "", result.by_train, [
        textColumn("Train", "train"),
        timeColumn("Leaves", "departure_s", MINOR),
        textColumn("Run", (row) => `${row.from_name} → ${row.to_name}`, MINOR),
        ...waitingColumns,
      ]),
    ],
    basis(page, result, "scheduled", asked),
  ].flat();
}

async function passengersAnswer(page) {
  const asked = { ...page.values, rules: "" };
  const result = await page.get("passenger-waiting", asked);
  const own = result.timetables.find((row) => row.source === "study" && row.waiting_min != null);
  const ready = result.window ? `, ready ${clock(result.window.start_s)}–${clock(result.window.end_s)}` : "";
  return [
    own && verdict(own.waiting_min > 0
      ? `A passenger spends ${inMinutes(own.waiting_min)} more than in the best of ${count(result.timetables.length, "timetable")}.`
      : `The study's timetable is the best of ${count(result.timetables.length, "timetable")}.`),
    tableCard("Timetables", `For one passenger${ready}. Waiting is first wait and journey, less those of the best. A timetable that leaves more passengers behind has none.`, result.timetables, [
      textColumn("Timetable", "timetable", { cell: (row) => [row.timetable, " ", row.source === "generated" && tag("generated")] }),
      numberColumn("Trains' waiting", "train_waiting_pct", pct, MINOR),
      numberColumn("First wait", "first_wait_min", inMinutes, MINOR),
      numberColumn("Journey", "journey_min", inMinutes),
      numberColumn("Of it changing", "changing_min", inMinutes, MINOR),
      numberColumn("Waiting", "waiting_min", inMinutes),
      numberColumn("No journey", "unreachable", whole, MINOR),
    ]),
    basis(page, result, "passenger-waiting", asked),
  ];
}

async function queuesAnswer(page) {
  const asked = { period: page.period === "window" ? "" : page.values.trains };
  const result = await page.get("queues", asked);
  if (!result.queues.length) return invitation("No train runs in this period.");
  const waitColumn = (title, key, more) =>
    numberColumn(title, (row) => row[key] ?? Infinity, (value) => (value === Infinity ? "no end" : minutes(value)), more);
  return [
    guessedTracks(result),
    result.overloaded > 0 && caution(`At ${count(result.overloaded, "place")} the load is 100% or more. The queue there grows without end, and has no bar.`),
    result.overloaded < result.queues.length &&
      card("Waiting in an hour", `For the trains of the ${result.source}.`, page.chart(await page.get("figures/queues", asked))),
    tableCard("Sections, route nodes and track groups", "Held is the mean minimum headway, or the mean time on a station track.", result.queues, [
      textColumn("Place", "name"),
      numberColumn("Trains an hour", "trains_per_hour", oneDecimal, MINOR),
      numberColumn("Held", "service_s", (value) => `${whole(value)} s`, MINOR),
      numberColumn("Load", "load_pct", (value) => gauge(value)),
      waitColumn("Wait for a train", "waiting_s"),
      waitColumn("In an hour", "waiting_s_per_hour", MINOR),
    ]),
    basis(page, result, "queues", asked),
  ];
}

export const scheduled = analysisView({
  id: "scheduled",
  title: "In the timetable",
  heading: "Scheduled waiting time in the timetable",
  about: "How much longer the trains are planned to take than they would with no other train in the way.",
  ignores: ["rules", "period"],
  answer: trainsAnswer,
});

export const passengerWaiting = analysisView({
  id: "passenger-waiting",
  title: "For passengers",
  heading: "Scheduled waiting time for passengers",
  about: "Their time in each timetable, changes included, less that in the best.",
  ignores: ["rules", "period"],
  fields: () => [
    { name: "timetables", title: "Timetables to generate", number: { min: 0, max: 500 }, placeholder: "20" },
    { name: "studies", title: "Other studies", type: "list", more: true },
    { name: "seed", title: "Seed", number: { min: 0 }, placeholder: "0", more: true },
  ],
  answer: passengersAnswer,
});

export const queues = analysisView({
  id: "queues",
  title: "Queues",
  heading: "Scheduled waiting with no timetable",
  about: "What trains would wait at each place if they asked for their paths at random.",
  ignores: ["period"],
  fields: () => [
    { name: "trains", title: "Trains of", wide: true, hint: "A window above takes the timetable's trains in it.", options: [["", "The plan, or else the peak"], ["peak", "The timetable's peak"], ["day", "The timetable's day"]] },
  ],
  answer: queuesAnswer,
});
