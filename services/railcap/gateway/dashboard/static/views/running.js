// A train's minimum running times beside its timetable.
import { addressWith } from "../address.js";
import { analysisView } from "../analysis.js";
import {
  basis, card, caution, invitation, MINOR, minutesAndSeconds, numberColumn, pct, sideBySide, tableCard, tag, textColumn, verdict, whole,
} from "../cards.js";
import { element } from "../dom.js";
import { trainOffers, vehicleOptions, wayFields } from "../offers.js";
import { count, oneDecimal } from "../words.js";

const linkTable = ({ links, planned_s: planned }) =>
  tableCard("Link by link", `In minutes and seconds, without dwells.${links.some((link) => link.estimated) ? " ~ marks a time that the timetable does not give." : ""}`, links, [
    textColumn("To", "to_name", { cell: (link) => [link.to_name, !link.stop && tag("passes"), link.too_fast && tag("too fast", "warning")] }),
    numberColumn("km", "to_km", oneDecimal, { rising: true, ...MINOR }),
    numberColumn("Top km/h", "top_kmh", whole, MINOR),
    numberColumn("Minimum", "minimum_s", minutesAndSeconds),
    planned !== null && numberColumn("Planned", "planned_s", (time, link) => `${link.estimated ? "~" : ""}${minutesAndSeconds(time)}`),
    planned !== null && numberColumn("Supplement", "supplement_pct", pct),
  ], { pageSize: 40 });

const curveTable = ({ curves }) => tableCard("Curves", "The speed that radius and cant allow this vehicle.", curves, [
  textColumn("km", "from_km", { cell: (curve) => [`${oneDecimal(curve.from_km)}–${oneDecimal(curve.to_km)}`, curve.binding && tag("sets the limit")] }),
  numberColumn("Radius, m", "radius_m", whole),
  numberColumn("Cant, mm", "cant_mm", whole, MINOR),
  numberColumn("Allows km/h", "speed_kmh", oneDecimal, MINOR),
  numberColumn("Limit km/h", "limit_kmh", whole),
]);

const crossingTable = (run) => tableCard("Crossing in motion", `For two trains of ${run.train_length_m} m that arrive together.`, run.crossings, [
  textColumn("Station", "name", { cell: (each) => [each.name, each.speed_kmh === null && tag("the train is longer than the loop", "warning")] }),
  numberColumn("Loop, m", "loop_m", whole),
  numberColumn("At most km/h", "speed_kmh", oneDecimal),
  numberColumn("Line limit km/h", "limit_kmh", whole),
]);

async function answer(page) {
  const { names, values } = page;
  if (!names.vehicles.length) {
    return invitation("Running times need a vehicle, and this study has none. Download the study, give it a vehicles table, and store it again.");
  }
  if (!values.train && !values.from && !values.to) {
    const some = names.trains.find((train) => train.vehicle);
    return invitation("Name a train, or a vehicle and two points. ", some && element("a", { href: addressWith({ train: some.train }) }, `Try ${some.train}`));
  }
  const asked = { ...values, rules: "", window: "", stops: values.stops.split(",").map((each) => each.trim()) };
  const [run, figure] = await Promise.all([page.get("running", asked), page.get("figures/running", asked)]);
  const who = run.train ? `Train ${run.train} as ${run.vehicle}` : run.vehicle;
  return [
    verdict(`${who}, ${run.links[0].from_name} → ${run.links.at(-1).to_name}`, [
      [`${minutesAndSeconds(run.minimum_s)} min`, "at the least, without dwells"],
      run.planned_s !== null && [`${minutesAndSeconds(run.planned_s)} min`, "planned"],
      run.supplement_pct !== null && [pct(run.supplement_pct), "supplement"],
      [`${oneDecimal(run.length_km)} km`, count(run.links.length, "link")],
    ], run.too_fast && caution(`It is planned faster than it can run on ${count(run.links.filter((link) => link.too_fast).length, "link")}.`)),
    card("Speed along the way", "", page.chart(figure)),
    linkTable(run),
    run.curves.length + run.crossings.length > 0 && sideBySide(curveTable(run), crossingTable(run)),
    basis(page, run, "running", asked),
  ];
}

export const running = analysisView({
  id: "running",
  title: "Running",
  heading: "Running times",
  about: "The fastest run that the vehicle, the speed limits and the gradients allow, beside the timetable.",
  ignores: ["period", "window", "rules"],
  action: "Calculate",
  fields: (names) => names.vehicles.length ? [
    { name: "train", title: "Train", offers: trainOffers(names) },
    { name: "vehicle", title: "Vehicle", options: vehicleOptions(names, "The train's own") },
    ...wayFields(names, { placeholder: "With no train" }),
    { name: "stops", title: "Stops between", hint: "In order, with commas between", more: true, wide: true },
    { name: "reaction_s", title: "Reaction time, s", hint: "For crossing in motion", number: { min: 0, max: 600, step: "any" }, more: true },
  ] : [],
  answer,
});
