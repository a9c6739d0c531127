// What forms offer, from the names that a study has.
import { clock } from "./words.js";

const collator = new Intl.Collator(undefined, { numeric: true });
const distinct = (texts) => [...new Set(texts)].filter(Boolean).sort(collator.compare);

/** By name, or by id where two share one. */
export function pointOffers({ points }) {
  const byName = Map.groupBy(points, (point) => point.name);
  return points
    .map(({ id, name }) => [byName.get(name).length > 1 ? id : name, name])
    .sort((a, b) => collator.compare(a[1], b[1]));
}

export const trainOffers = ({ trains }) =>
  trains.map((each) => [each.train, `${clock(each.departure_s)} ${each.origin} → ${each.destination}`]);

export const kindOffers = ({ trains }, key) => distinct(trains.map((each) => each[key])).map((name) => [name, key]);

export const vehicleOptions = ({ vehicles }, none) => [["", none], ...vehicles.map((name) => [name, name])];

export function wayFields(names, more = {}) {
  const offers = pointOffers(names);
  return [{ name: "from", title: "From", offers, ...more }, { name: "to", title: "To", offers, ...more }];
}
