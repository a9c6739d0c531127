// What can still run while one track is closed.
import { analysisView } from "../analysis.js";
import {
  basis, card, caution, gauge, guessedTracks, invitation, known, MINOR, minutes, numberColumn, pct, sideBySide, tableCard, tag,
  textColumn, timeColumn, verdict,
} from "../cards.js";
import { element } from "../dom.js";
import { pointOffers, wayFields } from "../offers.js";
import { capitalized, count, number, oneDecimal, periodTitle, sectionTitle } from "../words.js";

const orderOf = ({ bundle }) => (bundle === null ? "planned order" : bundle === 1 ? "alternating" : `bundles of ${bundle}`);
const waits = (mean, longest) => `${oneDecimal(mean / 60)} / ${minutes(longest)}`;

/** The proposal keeps waits short, and so may cancel more than it must. */
function tradeOffs({ workings, provenance: { parameters } }, proposal) {
  const [fewest] = workings.toSorted((a, b) => a.cancelled - b.cancelled || a.reduced_longest_wait_s - b.reduced_longest_wait_s);
  const wait = (row) => known(row.reduced_longest_wait_s, minutes);
  return [
    proposal.reduced_longest_wait_s > parameters.max_wait_s &&
      caution(`No order keeps every wait within ${minutes(parameters.max_wait_s)}. The longest in the proposal is ${wait(proposal)}.`),
    fewest.cancelled < proposal.cancelled && element("p", {},
      `${capitalized(orderOf(fewest))} would cancel ${fewest.cancelled || "none"}, with waits of up to ${wait(fewest)}. More options sets the longest wait.`),
  ];
}

function summary(closure) {
  const { tracks_left: left, trains, directions: [there] } = closure;
  const proposal = closure.workings.find((working) => working.proposed);
  const fate = proposal?.cancelled ? `cancel ${proposal.cancelled} of ${count(trains.length, "train")}` : "every train can run";
  const sentence = !trains.length ? "no train runs in this period"
    : left ? `${fate}, ${proposal.bundle === 1 ? "" : "in "}${orderOf(proposal)}` : `${count(trains.length, "train")} cannot pass`;
  const before = closure.directions.map((each) => each.before_pct).filter((value) => value !== null);
  const working = left > 0 && trains.length > 0;
  return verdict(`${there.from_name} – ${there.to_name}: ${sentence}`, [
    [`${oneDecimal(closure.length_km)} km`, `between crossovers, with ${left ? count(left, "track") : "no track"} left`],
    [number(trains.length), `trains in the ${periodTitle(closure)}`],
    before.length > 0 && [pct(Math.max(...before)), "with every track open"],
    working && [known(proposal.consumption_pct, pct), `if all run, ${orderOf(proposal)}`],
    working && proposal.cancelled > 0 && [pct(proposal.reduced_pct), `as proposed; the limit is ${closure.limit_pct}%`],
  ], guessedTracks(closure), working && tradeOffs(closure, proposal));
}

const workingTable = ({ workings, limit_pct: limit }) =>
  tableCard(`To get under ${limit}%`, "A cycle is one bundle each way. Waits are mean / longest; over 100% they have no bound.", workings, [
    textColumn("Order", "bundle", { cell: (row) => [capitalized(orderOf(row)), row.proposed && workings.length > 1 && tag("proposed")] }),
    numberColumn("Cycle", "cycle_s", minutes, MINOR),
    numberColumn("If all run", "consumption_pct", (value) => gauge(value, limit)),
    numberColumn("Waits", "mean_wait_s", (mean, row) => waits(mean, row.longest_wait_s), MINOR),
    numberColumn("Cancel", "cancelled"),
    numberColumn("Then", "reduced_pct", pct),
    numberColumn("Waits then", "reduced_mean_wait_s", (mean, row) => waits(mean, row.reduced_longest_wait_s), MINOR),
  ], { pageSize: 21 });

function crossoverCard({ crossovers: need, limit_pct: limit }) {
  const km = (length) => `${oneDecimal(length)} km`;
  const spacing = need.spacing_km === null ? "is out of reach at any spacing"
    : need.spacing_at_limit_km === null ? `needs a crossover every ${km(need.spacing_km)}, and no spacing gets it under ${limit}%`
    : `needs a crossover every ${km(need.spacing_km)}, or every ${km(need.spacing_at_limit_km)} to stay under ${limit}%: ${
      need.more_crossovers ? `${need.more_crossovers} more` : "no more are needed"}`;
  return card("Crossovers", "",
    element("p", {}, `For the slowest trains, there and back takes ${minutes(need.round_trip_s)} and clearing ${minutes(need.clearing_s)}, so single trains can run every ${
      minutes(need.round_trip_s + need.clearing_s)} each way.`),
    element("p", {}, `A train every ${minutes(need.headway_s)} each way ${spacing}.`));
}

const directionTable = ({ directions }) => tableCard("Each direction", "", directions, [
  textColumn("Way", sectionTitle),
  numberColumn("Trains", "trains"),
  numberColumn("Running time", "longest_running_s", (longest, row) =>
    (row.shortest_running_s === longest ? minutes(longest) : `${oneDecimal(row.shortest_running_s / 60)}–${minutes(longest)}`)),
  numberColumn("All open", "before_pct", pct),
]);

const trainTable = ({ trains, directions }) => tableCard("The trains, as proposed", "", trains, [
  textColumn("Train", "train", { cell: (row) => [row.train, row.cancelled && tag("cancelled", "warning")] }),
  textColumn("Line", "line", MINOR),
  textColumn("Towards", (row) => directions[Number(row.from_km > row.to_km)].to_name),
  timeColumn("Planned", "planned_s"),
  timeColumn("Enters", (row) => (row.wait_s === null ? null : row.planned_s + row.wait_s), MINOR),
  numberColumn("Waits", "wait_s", minutes),
], { pageSize: 40, sort: "Planned" });

async function answer(page) {
  const { values } = page;
  if (!values.from || !values.to) return invitation("Name the two points between which a track is closed. The closure reaches as far as the nearest crossovers.");
  const closure = await page.get("closure", values);
  const working = closure.tracks_left > 0 && closure.trains.length > 0;
  return [
    summary(closure),
    working && card("Bundling", "Several trains one way before the direction changes take less time, and wait longer.", page.chart(await page.get("figures/closure", values))),
    working && workingTable(closure),
    sideBySide(directionTable(closure), closure.crossovers && crossoverCard(closure)),
    trainTable(closure),
    basis(page, closure, "closure", values),
  ];
}

export const closure = analysisView({
  id: "closure",
  title: "Closure",
  heading: "One track closed",
  about: "Single-track working between crossovers, in the peak or the window: how to bundle the trains, and how many must go.",
  ignores: ["period"],
  action: "Close it",
  fields: (names) => [
    ...wayFields(names, { required: true }),
    { name: "limit_pct", title: "Get under, %", number: { min: 1, max: 100, step: "any" }, placeholder: "By the rules" },
    { name: "via", title: "Via", offers: pointOffers(names), more: true },
    { name: "largest_bundle", title: "Largest bundle", number: { min: 1, max: 20 }, placeholder: "5", more: true },
    { name: "max_wait_s", title: "Longest wait, s", number: { min: 0 }, placeholder: "600", more: true },
    { name: "headway_s", title: "Wanted headway, s", hint: "For the crossover spacing", number: { min: 1 }, placeholder: "As planned", more: true },
  ],
  answer,
});
