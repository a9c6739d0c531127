// The parts of a capacity statement that several views show.
import { addressOf, queryOf, readAddress, shared } from "./address.js";
import { getLasting } from "./api.js";
import { element, list } from "./dom.js";
import { sortableTable } from "./table.js";
import { assumed, capitalized, clock, duration, percent, periodTitle, plain, sectionTitle } from "./words.js";

/** A rule set's levels, best first, each with the map's colour and width. */
export async function getLevels(rules, work) {
  const styles = await getLasting(`/static/levels${queryOf({ level: rules.levels })}`, work);
  return new Map(styles.map((style) => [style.name, style]));
}

export function levelMark(name, levels) {
  const { colour, width_px } = levels.get(name);
  return element("span.level", {}, element("i", { style: { background: colour, height: `${width_px}px` } }), name);
}

/** A percentage with a bar behind it. */
export function meter(figure, levels) {
  const style = { width: `${Math.min(figure.consumption_pct, 100)}%`, backgroundColor: levels.get(figure.level).colour };
  return element("span.meter", {},
    element("b", {}, percent(figure)),
    element("span", {}, element(isSparse(figure) ? "i.sparse" : "i", { style })));
}

export const isSparse = (figure) => figure.sparse && figure.trains > 0;

export const tags = (...figures) => [
  figures.some(isSparse) && element("span.tag", { title: "Too few trains for this figure to say much" }, "sparse"),
  figures.some((figure) => figure.assumed.length) &&
    element("span.tag.assumed", { title: "Rests on values that the source does not give" }, "assumed"),
  figures.some((figure) => !figure.order_kept) &&
    element("span.tag.warning", { title: "Conflicts make the planned order impossible, so the figure is too low" }, "order not kept"),
];

/** A section's main figure, with `others` beside it, and under it what it assumes. */
export const headline = (figure, levels, ...others) => [
  element("div.headline", {},
    element("div.figure", {},
      element("small", {}, capitalized(periodTitle(figure))),
      element("span", {}, element("b", {}, percent(figure)), levelMark(figure.level, levels))),
    others),
  figure.assumed.length > 0 && element("p.rests", {}, `Rests on assumed values: ${assumed(figure)}.`),
];

export const remarks = (figure) => [
  isSparse(figure) && "Sparse: there are too few trains for this figure to say much. Go by the day.",
  figure.repeat_s !== figure.window_s && `These trains need ${duration(figure.repeat_s)} to repeat in, which is longer than the period.`,
  !figure.order_kept && "Conflicts make the planned order impossible, so the figure is too low.",
].filter(Boolean).map((text) => element("p.caution.plain", {}, text));

/** A figure for both directions may be named from either end. */
export function findFigure(figures, { from, to, via }) {
  const runs = (points) => points[0] === from && points.at(-1) === to && (!via || points[1] === via);
  return figures.find((figure) => runs(figure.points) || (figure.both_ways && runs(figure.points.toReversed())));
}

export const sectionParams = (figure) => ({ from: figure.from, to: figure.to, via: figure.points[1] });

/** The map, open at a section. */
export function sectionAddress(figure, changes = {}) {
  const { study, params } = readAddress();
  return addressOf(study, "map", { ...shared(params), ...changes, ...sectionParams(figure) });
}

export const sectionLink = (figure, changes, title = sectionTitle(figure)) =>
  element("a", { href: sectionAddress(figure, changes) }, title);

/** Titles in which sections between the same two ends are told apart. */
export function titlesOf(statement) {
  const names = new Map(statement.points.map((point) => [point.id, point.name]));
  const twins = Map.groupBy(statement.sections, (each) => JSON.stringify([each.from, each.to, each.period]));
  return (figure) => {
    const twin = twins.get(JSON.stringify([figure.from, figure.to, figure.period]))?.length > 1;
    return sectionTitle(figure) + (twin && figure.points.length > 2 ? ` via ${names.get(figure.points[1])}` : "");
  };
}

/** Whether any point along a figure's section has the text in its name or id. */
export function matcher(statement, text) {
  const wanted = plain(text.trim());
  const ids = new Set(statement.points.filter((p) => plain(`${p.name}\n${p.id}`).includes(wanted)).map((p) => p.id));
  return (figure) => figure.points.some((id) => ids.has(id));
}

export const assumptionList = (assumptions) =>
  list(assumptions.map((each) => [each.text, " ", element("code", {}, `${each.table}.${each.column}`)]));

export const conflictTable = (conflicts, pageSize) => sortableTable({
  label: "Conflicts",
  rows: conflicts,
  sort: "-short",
  pageSize,
  columns: [
    { key: "time", title: "Time", numeric: true, rising: true, value: (c) => c.time_s, cell: (c) => clock(c.time_s) },
    { key: "place", title: "Place", value: (c) => c.place },
    { key: "first", title: "Train", value: (c) => c.first_train },
    { key: "second", title: "Then train", value: (c) => c.second_train },
    { key: "short", title: "Short by", numeric: true, value: (c) => c.shortfall_s, cell: (c) => `${c.shortfall_s} s` },
  ],
});
