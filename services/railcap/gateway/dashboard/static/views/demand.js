// The fields that name a demand, and what became of it, for every view about passengers.
import { whole } from "../cards.js";
import { element } from "../dom.js";
import { amount } from "./passenger-tables.js";

export const DEMAND_FIELDS = [
  { name: "demand", title: "Other demand", type: "file" },
  { name: "codes", title: "Its station codes", type: "file" },
  { name: "sheet", title: "Its sheet", placeholder: "The first with demand" },
  { name: "origins", title: "Its origins", options: [["", "As its headings say"], ["rows", "In the rows"], ["columns", "In the columns"]] },
  { name: "profile", title: "Spread of daily totals", placeholder: "A weekday", hint: "Such as 6-9=30,9-24=70" },
  { name: "delay_weight", title: "Weight of delay", placeholder: "2", number: { min: 0, max: 100, step: "any" } },
].map((field) => ({ ...field, more: true }));

export function demandCaution({ demand, unreachable, days = 1 }) {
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
