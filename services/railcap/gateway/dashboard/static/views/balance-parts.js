// One section's balance of capacity, for the balance view and the section's panel.
import { minutes, pct, share } from "../cards.js";
import { element, facts, list } from "../dom.js";
import { atLeast, levelGround, percent } from "../words.js";

const MEASURES = { heterogeneity: "Heterogeneity", sshr: "SSHR and SAHR", speed: "Distance from optimal speed", stability: "Stability" };
const COMPLEXITIES = { potthoff: "Potthoff", probability: "probability", layout: "layout" };

export const perHour = (trains) => String(Number(trains.toPrecision(3)));

export const lackingList = (row) => Object.keys(row.lacking).length > 0 && element("div.caution", {},
  "What the data cannot give:",
  list(Object.entries(row.lacking).map(([measure, why]) => [element("b", {}, MEASURES[measure]), ". ", why])));

export function measureFacts(row) {
  const given = (title, value, format) => value !== null && [title, format(value)];
  return facts("facts", [
    given("SSHR", row.sshr_per_min, (sum) => `${share(sum)} /min`),
    given("SAHR", row.sahr_per_min, (sum) => `${share(sum)} /min`),
    given("SAHR ÷ SSHR", row.homogeneity, share),
    ...Object.entries(COMPLEXITIES).map(([key, name]) => given(`Stability by ${name}`, row[`stability_${key}`], share)),
  ]);
}

/** What the consumption is the sum of, and what else the rules judge by. */
export const consumptionFacts = (row, rules) => facts("facts", [
  ["Occupied", atLeast(row) + minutes(row.occupation_s)],
  row.quality_s > 0 && ["+ Quality factor", minutes(row.quality_s)],
  row.single_track_s > 0 && ["+ Single track", minutes(row.single_track_s)],
  row.maintenance_s > 0 && ["+ Maintenance", minutes(row.maintenance_s)],
  row.quality_s + row.single_track_s + row.maintenance_s === 0 && ["Supplements", "none"],
  ["Out of", minutes(row.repeat_s)],
  ["Consumption", percent(row)],
  levelGround(row, rules.levels),
  row.framework_pct !== null && ["Framework contracts",
    `${pct(row.framework_pct)}, ${row.over_framework_limit ? "over" : "within"} the limit of ${rules.framework_limit_pct}%`],
]);
