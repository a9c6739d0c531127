// The cards, columns and numbers that answers are made of.
import { downloads } from "./analysis.js";
import { element, list } from "./dom.js";
import { assumptionList } from "./statement.js";
import { sortableTable } from "./table.js";
import { clock, count, number, oneDecimal, plain } from "./words.js";

const UNKNOWN = "–";
const SEARCHED_FROM = 40;

export const pct = (value) => `${oneDecimal(value)}%`;
export const share = (value) => value.toFixed(2);
export const whole = (value) => number(Math.round(value));
export const minutes = (seconds) => `${oneDecimal(seconds / 60)} min`;
export const known = (value, format = String) => (value == null ? UNKNOWN : format(value));
export const minutesAndSeconds = (seconds) =>
  `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, "0")}`;

export function signed(points) {
  if (points === 0) return element("span.muted", {}, "none");
  const size = Math.abs(points) < 0.05 ? "<0.1" : oneDecimal(Math.abs(points));
  return element(points > 0 ? "b.up" : "b.down", {}, `${points > 0 ? "+" : "−"}${size}`);
}

export const tag = (text, kind = "") => element(`span.tag${kind && `.${kind}`}`, {}, text);
export const caution = (...content) => element("p.caution.plain", {}, ...content);

/** A percentage with a bar, red where it is over the limit. */
export function gauge(value, limit = 100) {
  const over = value > limit;
  const bar = element(over ? "i.over" : "i.within", { style: { width: `${Math.min(value, 100)}%` } });
  return [over && tag("over", "warning"), " ", element("span.meter", {}, element("b", {}, pct(value)), element("span", {}, bar))];
}

const valueOf = (key) => (typeof key === "function" ? key : (row) => row[key]);

/** Columns, as table.js wants them. `key` is a row's field, or a function of the row. */
export const textColumn = (title, key, more) => ({ key: title, title, value: valueOf(key), ...more });
export const numberColumn = (title, key, format = number, more = {}) =>
  textColumn(title, key, { numeric: true, cell: (row) => known(valueOf(key)(row), (value) => format(value, row)), ...more });
export const timeColumn = (title, key, more) => numberColumn(title, key, clock, { rising: true, ...more });
export const MINOR = { minor: true };

export const card = (title, about, ...content) =>
  element("section.card", {}, title && element("h3", {}, title), about && element("p.muted", {}, about), ...content);

/** Left out where it has no rows. A long one can be searched by its first column. */
export function tableCard(title, about, rows, columns, more = {}) {
  if (!rows.length) return false;
  const table = sortableTable({ label: title, rows, columns: columns.filter(Boolean), pageSize: 15, nothing: "Nothing fits.", ...more });
  const oninput = ({ target }) => table.setRows(rows.filter((row) => plain(String(columns[0].value(row))).includes(plain(target.value.trim()))));
  const search = element("input.search", { type: "search", placeholder: "Find", "aria-label": `Find in ${title}`, oninput });
  return card(title, about, rows.length > SEARCHED_FROM && search, table);
}

export const sideBySide = (...cards) => element("div.beside", {}, cards);

/** The answer in a sentence, over its main figures, each [value, what it is]. */
export const verdict = (sentence, figures = [], ...more) => element("section.card.verdict", {},
  element("h3", {}, sentence),
  figures.some(Boolean) && element("ul.tally", {}, figures.filter(Boolean).map(([value, what]) =>
    element("li", {}, element("b", {}, value), element("small", {}, what)))),
  ...more);

/** Too weighty to be folded away: single track that is taken for double has room for anything. */
export function guessedTracks({ assumptions }) {
  const guess = assumptions.find((each) => each.table === "links" && each.column === "tracks");
  return guess && element("p.caution", {}, `${guess.text}. Check it before you rely on this answer.`);
}

/** In place of an answer: what to fill in, or why there is none. */
export const invitation = (...content) => element("p.invitation", {}, ...content);

/** Ends every answer: what it rests on, and the same as files. */
export function basis(page, { assumptions, notes = [] }, path, params) {
  const folded = (title, content) => element("details", { open: content.children.length <= 3 }, element("summary", {}, title), content);
  return element("section.card.basis", {},
    assumptions.length > 0 && folded([count(assumptions.length, "assumption"), tag("assumed", "assumed")], assumptionList(assumptions)),
    notes.length > 0 && folded(count(notes.length, "note"), list(notes)),
    downloads(page, path, params));
}
