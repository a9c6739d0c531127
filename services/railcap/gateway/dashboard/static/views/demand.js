// What became of the demand, above every answer about passengers.
import { whole } from "../cards.js";
import { element } from "../dom.js";
import { amount } from "./passenger-tables.js";

export function demandCaution({ demand, unreachable, days }) {
  if (demand.source === "gravity") {
    return element("p.caution", {}, element("b", {}, "No demand was given. "),
      `These ${whole(demand.total)} journeys are a gravity estimate from the timetable alone, so sums of minutes and money mean nothing.`);
  }
  const parts = [
    [demand.unknown_station, `from or to an unknown station (${demand.unknown.slice(0, 5).map((each) => each.name).join(", ")})`],
    [demand.same_station, "ending where they start"],
    [demand.no_service + unreachable / days, "with no planned journey"],
  ].filter(([size]) => size).map(([size, why]) => `${amount(size)} ${why}`);
  return parts.length > 0 && element("p.caution", {}, `Left out of a day's ${amount(demand.total)} journeys: ${parts.join(", ")}.`);
}
