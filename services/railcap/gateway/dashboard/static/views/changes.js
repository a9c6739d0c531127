// Before and after, for the compare and scenario views.
import { basis, card, caution, MINOR, numberColumn, pct, signed, tableCard, tag, textColumn, verdict } from "../cards.js";
import { element } from "../dom.js";
import { conflictTable, getLevels, levelMark, meter } from "../statement.js";
import { capitalized, count, duration, number, sectionTitle } from "../words.js";

const unworkable = (row) => row.before_order_kept === false || row.after_order_kept === false;

/** What else differs between the two, and may be the cause of a change. */
function cautions({ before, provenance: after, assumptions }, rows, period) {
  const [a, b] = [before.rules, after.rules];
  return [
    period === "peak" && a.peak_s !== b.peak_s &&
      `The peak lasts ${duration(a.peak_s)} under ${a.name} and ${duration(b.peak_s)} under ${b.name}, so the two are not comparable. Compare the day, or a window.`,
    a.name !== b.name && "Each rule set has its own levels and supplements, so a colour may not mean the same in both.",
    before.date !== after.date && `The service days differ: ${before.date ?? "no date"} and ${after.date ?? "no date"}.`,
    before.study === after.study && before.version !== after.version && assumptions.length > 0 &&
      "Assumed values are worked out anew for each version, so a change may come from them too.",
    rows.some(unworkable) && "Where the planned order is impossible, the figure is too low, and a workable order may need far more. " +
      "The Closure view orders the trains past a closed track.",
  ].filter(Boolean).map((text) => caution(text));
}

function change(row) {
  if (row.change_pct === null) return element("span.muted", {}, row.after_pct === null ? "closed" : "new");
  if (unworkable(row)) return element("span.muted", {}, "not known");
  return [!row.same_section && [tag("other section"), " "], signed(row.change_pct)].flat();
}

function changeTable(rows, sides) {
  const cut = (row, side, when) => ![null, sectionTitle(row)].includes(row[`${side}_section`]) &&
    element("div.muted", {}, `${when} in ${row[`${side}_section`]}`);
  const figure = (side) => {
    const [levels, level] = [sides[side], (row) => row[`${side}_level`]];
    const used = (value, row) => (level(row) ? meter({ consumption_pct: value, level: level(row) }, levels) : `≥ ${pct(value)}`);
    const mark = (row) => (level(row) ? levelMark(level(row), levels) : row[`${side}_order_kept`] === false && tag("unworkable", "warning"));
    return [numberColumn(capitalized(side), `${side}_pct`, used), textColumn(`Level ${side}`, level, { cell: mark, ...MINOR })];
  };
  const fromTo = (title, key) => numberColumn(title, (row) => (row[`after_${key}`] ?? 0) - (row[`before_${key}`] ?? 0), (more, row) =>
    (more ? `${row[`before_${key}`] ?? 0} → ${row[`after_${key}`] ?? 0}` : number(row[`after_${key}`] ?? 0)), MINOR);
  const recut = rows.some((row) => !row.same_section && row.change_pct !== null);
  return tableCard("Before and after",
    `The change is in percentage points.${recut ? " Where the sections differ, some of it may come from the cut: a shorter section tends to a lower figure." : ""}`, rows, [
      textColumn("Stretch", sectionTitle, { cell: (row) => [sectionTitle(row), cut(row, "before", "was"), cut(row, "after", "now")] }),
      ...figure("before"),
      ...figure("after"),
      textColumn("Change", (row) => (unworkable(row) ? null : row.change_pct), { numeric: true, cell: change }),
      fromTo("Trains", "trains"),
      fromTo("Conflicts", "conflicts"),
    ], { pageSize: 25 });
}

/** `page` is about the study after. `asked` names the one before, as the compare route wants it. */
export async function changeCards(page, asked, ...more) {
  const { get, period, work, chart } = page;
  const compared = await get("compare", asked);
  const rows = compared.sections.filter((row) => row.period === period);
  // Another name for a level is no change.
  const sameLevels = String(compared.before.rules.levels) === String(compared.provenance.rules.levels);
  const keys = ["pct", "trains", "conflicts", ...(sameLevels ? ["level"] : [])];
  const changed = rows.filter((row) => !row.same_section || keys.some((key) => row[`before_${key}`] !== row[`after_${key}`]));
  const [before, after, figure] = await Promise.all([
    getLevels(compared.before.rules, work),
    getLevels(compared.provenance.rules, work),
    changed.some((row) => row.change_pct !== 0) && get("figures/compare", { ...asked, period }),
  ]);
  const moved = (sign) => number(rows.filter((row) => !unworkable(row) && Math.sign(row.change_pct) === sign).length);
  const impossible = rows.filter((row) => row.after_order_kept === false).length;
  const conflicts = (title, about, these) => these.length > 0 && card(title, about, conflictTable(these, 8));
  const when = { peak: "in the peak", day: "over the day", window: "in the window" }[period];
  return [
    verdict(rows.length ? `${number(changed.length)} of ${number(rows.length)} stretches differ ${when}` : `Nothing to compare ${when}`, [
      rows.length > 0 && [moved(1), "are fuller"],
      rows.length > 0 && [moved(-1), "are less full"],
      impossible > 0 && [number(impossible), "cannot be worked in the planned order"],
      [`${number(compared.conflicts_before)} → ${number(compared.conflicts_after)}`, "conflicts in the day"],
    ], cautions(compared, rows, period), ...more),
    figure && card("The biggest changes", "", chart(figure)),
    changeTable(rows, { before, after }),
    conflicts(capitalized(count(compared.new_conflicts.length, "new conflict")), "Between trains that had none before.", compared.new_conflicts),
    conflicts(capitalized(count(compared.resolved_conflicts.length, "resolved conflict")), "Between trains that have none after.", compared.resolved_conflicts),
    basis(page, compared, "compare", asked),
  ];
}
