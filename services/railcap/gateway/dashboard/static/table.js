// A table that sorts by any column, and shows a long list a page at a time.
import { element, fill } from "./dom.js";
import { number } from "./words.js";

const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * A column is { key, title, value(row), cell(row), numeric, rising, minor }. `value` is what it sorts by, and
 * is shown unless there is a `cell`. Numbers sort downwards first, unless `rising`. A phone omits `minor` ones.
 * `sort` is a column's key, after "-" for downwards.
 */
export function sortableTable({ label, columns, rows, sort = "", onSort, pageSize = 200, nothing = "None" }) {
  let shown = pageSize;
  const classes = (column) => `${column.numeric ? ".number" : ""}${column.minor ? ".minor" : ""}`;
  const heads = columns.map((column) => element(`th${classes(column)}`, { scope: "col" },
    element("button", { type: "button", onclick: () => sortBy(column) }, column.title)));
  const body = element("tbody");
  const more = element("button.button.more", { type: "button", onclick: () => draw((shown += 5 * pageSize)) });

  function sortBy(column) {
    const orders = [column.key, `-${column.key}`];
    if (column.numeric && !column.rising) orders.reverse();
    sort = sort === orders[0] ? orders[1] : orders[0];
    onSort?.(sort);
    draw();
  }

  function sorted(column, sign) {
    return rows.toSorted((rowA, rowB) => {
      const [a, b] = [column.value(rowA), column.value(rowB)];
      if (a == null || b == null) return (a == null) - (b == null); // What is undefined comes last either way.
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    });
  }

  function draw() {
    const falling = sort.startsWith("-");
    const by = columns.find((column) => column.key === sort.slice(falling));
    heads.forEach((head, i) => (head.ariaSort = columns[i] !== by ? null : falling ? "descending" : "ascending"));
    const cell = (column, row) => element(`td${classes(column)}`, {}, (column.cell ?? column.value)(row));
    const page = (by ? sorted(by, falling ? -1 : 1) : rows).slice(0, shown);
    fill(body, page.map((row) => element("tr", {}, columns.map((column) => cell(column, row)))));
    if (!rows.length) fill(body, element("tr", {}, element("td.empty", { colspan: columns.length }, nothing)));
    more.hidden = rows.length <= shown;
    more.textContent = `Show more (${number(page.length)} of ${number(rows.length)} shown)`;
  }

  draw();
  const table = element("table", { "aria-label": label }, element("thead", {}, element("tr", {}, heads)), body);
  return Object.assign(element("div", {}, element("div.scroll", {}, table), more), {
    setRows: (others) => draw((rows = others)),
  });
}
