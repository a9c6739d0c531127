// Capacity across timetable years.
import { analysisView } from "../analysis.js";
import { getJson } from "../api.js";
import { basis, card, invitation, numberColumn, pct, sideBySide, signed, tableCard, tag, textColumn } from "../cards.js";
import { element, list } from "../dom.js";
import { NO_TICKS, TICKS_APART } from "../form.js";
import { getLevels, meter } from "../statement.js";
import { atLeast, moment, percent } from "../words.js";

const keyOf = (version) => `${version.revision}@${version.study}`;

/** This study's earlier versions and every other study, oldest first: by service day, else as they were stored. */
async function fields(_, { study, versions, work }) {
  const { studies } = await getJson("/api/v1/studies", work);
  const own = versions.filter((each) => each.revision < study.revision);
  const age = (each) => `${each.date ?? each.stored} ${each.stored}`;
  const ticks = [...own, ...studies.filter((each) => each.study !== study.study)]
    .sort((a, b) => age(a).localeCompare(age(b)))
    .map((each) => [keyOf(each), `${own.includes(each) ? `Version ${each.revision}` : each.study} (${each.date ?? `stored ${moment(each.stored)}`})`]);
  const otherwise = own.slice(-5).map(keyOf).join(TICKS_APART);
  return ticks.length ? [{ name: "earlier", title: "Earlier years", ticks, otherwise, hint: "They are taken in this order, and the version on show comes last." }] : [];
}

/** A row for each name, and a column for each year. */
function yearTable(title, about, rows, key, { years }, levels) {
  const byName = [...Map.groupBy(rows, (row) => row[key])];
  const inYear = (year) => ([, figures]) => figures.find((figure) => figure.year === year);
  // The difference from or to a figure that is too low says nothing.
  const compares = (figure, row) => figure.order_kept && inYear(years[years.indexOf(figure.year) - 1])(row)?.order_kept;
  const cell = (figure, row) => [
    figure.overlap && tag("overlap"),
    figure.overlap_pct != null && tag(`overlap ${atLeast(figure)}${pct(figure.overlap_pct)}`),
    figure.sparse && figure.trains > 0 && tag("sparse"),
    " ", figure.change_pct && compares(figure, row) ? element("small", {}, signed(figure.change_pct)) : "", " ",
    meter(figure, levels),
  ];
  return tableCard(title, about, byName, [
    textColumn(title.slice(0, -1), ([name]) => name, { key: "name" }),
    ...years.map((year) => numberColumn(year, (row) => inYear(year)(row)?.consumption_pct, (_, row) => cell(inYear(year)(row), row))),
  ]);
}

function recutTable({ recuts }, sections) {
  const side = (cut, names) => list(names.map((name) =>
    `${name} ${percent(sections.find((row) => row.year === cut.year && row.section === name))}`));
  return tableCard("Sections that changed", "One year's timetable under the old cut and the new.", recuts, [
    textColumn("Year", "year"),
    textColumn("Old", (cut) => cut.old[0], { cell: (cut) => side(cut, cut.old) }),
    textColumn("New", (cut) => cut.new[0], { cell: (cut) => side(cut, cut.new) }),
  ]);
}

async function answer(page) {
  const { values, period, get, chart, work } = page;
  if (!values.earlier || values.earlier === NO_TICKS) {
    return invitation(`A history needs an earlier timetable: ${"earlier" in values ? "tick one above, or " : ""}store each year as a study or as a version of this one.`);
  }
  const earlier = values.earlier.split(TICKS_APART).map((key) => key.split(/@(.*)/));
  const asked = { earlier_versions: earlier.map(([revision]) => revision), earlier_studies: earlier.map(([, name]) => name) };
  const result = await get("history", asked);
  const [lines, sections] = [result.lines, result.sections].map((rows) => rows.filter((row) => row.period === period));
  if (!sections.length) return invitation("These studies have no line sections.");
  const [levels, ...figures] = await Promise.all([
    getLevels(result.provenance.rules, work),
    ...["lines", "sections"].map((of) => get("figures/history", { ...asked, of, period })),
  ]);
  const key = "The small number is the change in points from the year before, on the same sections. Overlap is that year under the sections of the year before.";
  return [
    sideBySide(card("The fullest lines", "", chart(figures[0])), card("The fullest sections", "", chart(figures[1]))),
    yearTable("Lines", key, lines, "line", result, levels),
    yearTable("Sections", "", sections, "section", result, levels),
    recutTable(result, sections),
    basis(page, result, "history", asked),
  ];
}

export const history = analysisView({
  id: "history",
  title: "History",
  heading: "Across timetable years",
  about: "Where the line sections change, a year is stated under the old ones too, so that the years compare.",
  fields,
  answer,
});
