// Why each section is as full as it is, and the same by line.
import { addressWith } from "../address.js";
import { analysisView } from "../analysis.js";
import { basis, card, caution, invitation, MINOR, numberColumn, share, sideBySide, tableCard, tag, textColumn, whole } from "../cards.js";
import { element } from "../dom.js";
import { findFigure, getLevels, headline, levelMark, meter, remarks, sectionAddress, sectionParams, tags, titlesOf } from "../statement.js";
import { oneDecimal, sectionTitle } from "../words.js";
import { consumptionFacts, lackingList, measureFacts, perHour } from "./balance-parts.js";

function choice(row, title, chosen) {
  const onclick = () => scrollTo(0, 0);
  return element(row === chosen ? "a.chosen-row" : "a", { href: addressWith(sectionParams(row)), onclick }, title);
}

const levelColumns = (levels) => [
  numberColumn("Used", "consumption_pct", (_, row) => meter(row, levels)),
  textColumn("Level", (row) => -[...levels.keys()].indexOf(row.level), { cell: (row) => levelMark(row.level, levels), ...MINOR }),
];

const sectionTable = (rows, chosen, titleOf, levels) =>
  tableCard("Sections", "Choose one to see its balance. A dash is a measure that the data cannot give.", rows, [
    textColumn("Section", titleOf, { cell: (row) => [choice(row, titleOf(row), chosen), tags(row)] }),
    ...levelColumns(levels),
    textColumn("Filled by", "cause", { cell: (row) => element("span.level", {}, row.cause) }),
    numberColumn("Trains an hour", "trains_per_hour", perHour, MINOR),
    numberColumn("Heterogeneity", "heterogeneity", share, MINOR),
    numberColumn("Off optimal, km/h", "speed_distance_kmh", whole, MINOR),
    numberColumn("Stability", "stability", share, MINOR),
  ]);

const lineTable = (lines, levels) => tableCard("Lines", "Each by its fullest section, and with the worst level of any.", lines, [
  textColumn("Line", "line", { cell: (row) => [row.line, row.sparse && row.consumption_pct > 0 && tag("sparse")] }),
  ...levelColumns(levels),
  textColumn("Fullest section", sectionTitle, { cell: (row) => choice(row, sectionTitle(row)) }),
  numberColumn("Sections", "sections", undefined, MINOR),
  numberColumn("km", "length_km", oneDecimal, MINOR),
]);

async function answer(page) {
  const { get, params, period, chart, work } = page;
  const result = await get("utilization");
  const rows = result.sections.filter((row) => row.period === period)
    .sort((a, b) => a.sparse - b.sparse || b.consumption_pct - a.consumption_pct);
  if (!rows.length) return invitation("The study has no line sections.");
  const asked = findFigure(rows, params);
  const [chosen, titleOf, { rules }] = [asked ?? rows[0], titlesOf(result), result.provenance];
  const [levels, pyramid, hours] = await Promise.all([
    getLevels(rules, work),
    get("figures/pyramid", { ...sectionParams(chosen), period, sentence: false }),
    get("figures/hours", sectionParams(chosen)),
  ]);
  return [
    params.from && !asked && caution(`There is no line section from ${params.from} to ${params.to ?? "there"}; this is the fullest.`),
    element("section.card.verdict", {},
      element("div.split", {},
        element("h3", {}, titleOf(chosen), tags(chosen)),
        element("a.button", { href: sectionAddress(chosen) }, "On the map")),
      headline(chosen, levels),
      element("p.reason", {}, chosen.reason),
      consumptionFacts(chosen, rules),
      remarks(chosen)),
    sideBySide(
      card("The capacity pyramid", "Its base is what the capacity is used for, and its height how much.",
        chart(pyramid), measureFacts(chosen), lackingList(chosen)),
      card("Hour by hour", "Trains that enter the section, by category.", chart(hours))),
    sectionTable(rows, chosen, titleOf, levels),
    lineTable(result.lines.filter((row) => row.period === period), levels),
    basis(page, result, "utilization"),
  ];
}

export const balance = analysisView({
  id: "balance",
  title: "Balance",
  heading: "What fills each section",
  about: "Many trains, a mix of speeds, speeds far from the best, or stations whose routes conflict.",
  answer,
});
