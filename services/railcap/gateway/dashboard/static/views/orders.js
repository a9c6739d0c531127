// Capacity before a timetable exists: over every order of the trains, and from their mix.
import { analysisView } from "../analysis.js";
import { basis, card, guessedTracks, invitation, MINOR, numberColumn, pct, tableCard, tag, textColumn, whole } from "../cards.js";
import { kindOffers } from "../offers.js";
import { sectionLink } from "../statement.js";
import { oneDecimal, sectionTitle } from "../words.js";

const section = textColumn("Section", sectionTitle, {
  cell: (row) => [sectionLink(row), row.trains !== row.timetable_trains && tag(`${row.timetable_trains} trains in the timetable`)],
});

async function answer(page) {
  const asked = { ...page.values, period: page.period === "window" ? "" : page.period };
  const result = await page.get("orders", asked);
  if (!result.sections.length) return invitation("No section has trains in this period.");
  const bounded = result.sections.some((row) => !row.least_exact || !row.greatest_exact);
  return [
    guessedTracks(result),
    card("From the best order to the worst", "The fullest sections.", page.chart(await page.get("figures/orders", asked))),
    tableCard("Occupation in other orders",
      `Weighted is (least + 3 × planned + greatest) ÷ 5. The timetable's own figure counts end stations and junctions too.${
        bounded ? " ≤ and ≥ mark a bound: there were too many orders to try them all." : ""}`,
      result.sections, [
        section,
        numberColumn("Trains", "trains", undefined, MINOR),
        numberColumn("Least", "least_pct", (value, row) => `${row.least_exact ? "" : "≤ "}${pct(value)}`),
        numberColumn("Planned", "planned_pct", pct, MINOR),
        numberColumn("Greatest", "greatest_pct", (value, row) => `${row.greatest_exact ? "" : "≥ "}${pct(value)}`),
        numberColumn("Weighted", "weighted_pct", pct),
        numberColumn("Timetable", "timetable_pct", pct, MINOR),
      ]),
    tableCard("From the mix alone", `Practical capacity is the trains that bring the consumption, with its supplements, to ${result.permitted_pct}%.`, result.sections, [
      section,
      numberColumn("Trains", "trains"),
      numberColumn("Mean headway", "mean_headway_s", (value) => `${whole(value)} s`, MINOR),
      numberColumn("Occupation", "mix_pct", pct),
      numberColumn("Theoretical trains", "theoretical_trains", oneDecimal, MINOR),
      numberColumn("Practical trains", "practical_trains", oneDecimal),
    ]),
    basis(page, result, "orders", asked),
  ];
}

function mixField(names) {
  const kinds = [...kindOffers(names, "category"), ...kindOffers(names, "line")].map(([name]) => name);
  const hint = kinds.length > 0 && `Trains in the period, each way. Such as ${kinds.slice(0, 3).map((name) => `${name}=4`).join(",")}`;
  return { name: "mix", title: "Another mix of trains", placeholder: "As in the timetable", hint, wide: true };
}

export const orders = analysisView({
  id: "orders",
  title: "Orders",
  heading: "Train orders and mix",
  about: "How much of a figure comes from the order of the trains, and how many of this mix a section could take.",
  fields: (names) => [
    mixField(names),
    { name: "permitted_pct", title: "Permitted, %", number: { min: 1, max: 100, step: "any" }, placeholder: "By the rules" },
  ],
  answer,
});
