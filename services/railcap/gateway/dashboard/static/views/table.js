// Every section in a table, to sort and filter.
import { note } from "../address.js";
import { element, fill, setOptions } from "../dom.js";
import { getLevels, levelMark, matcher, meter, sectionLink, tags, titlesOf } from "../statement.js";
import { sortableTable } from "../table.js";
import { capitalized, clock, count, number, oneDecimal, startOf } from "../words.js";

/** A row is one direction of a section: `shown` is its figure for the period, `other` for the day or the peak. */
function rowsOf(statement, period) {
  const ways = Map.groupBy(statement.sections, (figure) => JSON.stringify(figure.points));
  return [...ways.values()].map((figures) => ({
    shown: figures.find((figure) => figure.period === period),
    other: figures.find((figure) => figure.period !== period),
  }));
}

function columnsOf(statement, period, levels) {
  const titleOf = titlesOf(statement);
  const order = [...levels.keys()];
  const of = (key, title, value, more) => ({ key, title, numeric: true, minor: true, value: (row) => value(row.shown), ...more });
  return [
    of("rank", "Rank", (figure) => figure.rank, { rising: true }),
    { key: "section", title: "Section", value: (row) => titleOf(row.shown), cell: (row) => [sectionLink(row.shown, {}, titleOf(row.shown)), tags(row.shown)] },
    of("used", capitalized(period), (figure) => figure.consumption_pct, { minor: false, cell: (row) => meter(row.shown, levels) }),
    { key: "level", title: "Level", value: (row) => -order.indexOf(row.shown.level), cell: (row) => levelMark(row.shown.level, levels) },
    of("trains", "Trains", (figure) => figure.trains),
    period === "peak" && of("start", "From", (figure) => (figure.trains ? figure.start_s : null), {
      rising: true,
      cell: ({ shown }) => shown.trains > 0 && clock(startOf(shown)),
    }),
    period !== "window" && {
      key: "other", title: period === "peak" ? "Day" : "Peak", numeric: true, minor: true,
      value: (row) => row.other.consumption_pct, cell: (row) => meter(row.other, levels),
    },
    of("length", "km", (figure) => figure.length_km, { cell: (row) => oneDecimal(row.shown.length_km) }),
    of("tracks", "Tracks", (figure) => figure.tracks),
    of("heterogeneity", "Heterogeneity", (figure) => figure.heterogeneity, { cell: (row) => row.shown.heterogeneity?.toFixed(2) ?? "–" }),
    of("conflicts", "Conflicts", (figure) => figure.conflicts),
    of("limit", "Limiting place", (figure) => figure.limiting_place, { numeric: false }),
  ].filter(Boolean);
}

export const table = {
  id: "table",
  title: "Table",
  create: (host) => ({
    async update({ params, period, get, work }) {
      const statement = await get("capacity");
      const levels = await getLevels(statement.provenance.rules, work);
      work.signal.throwIfAborted();
      const rows = rowsOf(statement, period);
      const listing = sortableTable({
        label: "Line sections",
        columns: columnsOf(statement, period, levels),
        rows: [],
        sort: params.sort ?? "rank",
        onSort: (sort) => note({ sort }),
        nothing: "No section fits the filter.",
      });
      const station = element("input", { type: "search", value: params.station });
      const options = [["", "Any"], ...[...levels.keys()].reverse().map((name) => [name, name])];
      const level = setOptions(element("select"), options, levels.has(params.level) ? params.level : "");
      const dense = element("input", { type: "checkbox", checked: params.sparse === "no", disabled: period === "day" });
      const found = element("p.muted", { role: "status" });

      function filter() {
        const matches = matcher(statement, station.value);
        const kept = rows.filter(({ shown }) => matches(shown) && [shown.level, ""].includes(level.value) && !(dense.checked && shown.sparse));
        listing.setRows(kept);
        fill(found, `${number(kept.length)} of ${count(rows.length, "row")}: one for each direction, or ↔ for both on single track`);
      }

      const oninput = () => {
        filter();
        note({ station: station.value, level: level.value, sparse: dense.checked ? "no" : "" });
      };
      filter();
      fill(host,
        element("h2.unseen", {}, "Line sections"),
        element("div.filters", { oninput },
          element("label", {}, "Station ", station),
          element("label", {}, "Level ", level),
          element("label", {}, dense, " Hide sparse"),
          found),
        element("div.card.flush", {}, listing));
    },
  }),
};
