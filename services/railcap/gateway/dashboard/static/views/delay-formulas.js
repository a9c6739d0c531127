// How far one delay spreads on each section, from its consumption alone.
import { analysisView } from "../analysis.js";
import { basis, card, caution, guessedTracks, invitation, MINOR, minutes, numberColumn, pct, share, tableCard, tag, textColumn, whole } from "../cards.js";
import { sectionLink } from "../statement.js";
import { count, number, sectionTitle } from "../words.js";

const unlessUnbounded = (title, key, format, more) => numberColumn(title, (row) => row[key] ?? Number.MAX_VALUE,
  (_, row) => (row[key] === null ? "no bound" : format(row[key])), more);

async function answer(page) {
  const asked = { ...page.values, period: page.period === "window" ? "" : page.period };
  const result = await page.get("propagation", asked);
  if (!result.sections.length) return invitation("No section has trains in this period.");
  const full = result.sections.filter((row) => row.total_delay_s === null).length;
  return [
    guessedTracks(result),
    full > 0 && caution(`At 100% or more there is no buffer, and a delay lasts as long as the traffic does: ${count(full, "row")} here.`),
    card(`When one train is ${minutes(result.initial_s)} late`, "The curves are for even traffic. Each mark is a section, with its own headway.",
      page.chart(await page.get("figures/propagation", asked))),
    tableCard("Every section", "Factor is the total over the initial delay. A buffer after + comes from differences in speed; a train that enters late finds less of it.", result.sections, [
      textColumn("Section", sectionTitle, { cell: (row) => [sectionLink(row), row.period === "day" && page.period !== "day" && tag("day")] }),
      textColumn("Traffic", (row) => (row.crossing_sections > 1 ? `single track, ${row.crossing_sections} stretches` : row.traffic), MINOR),
      numberColumn("Trains", "trains", undefined, MINOR),
      numberColumn("Occupied", "occupation_pct", pct),
      numberColumn("Buffer", "buffer_s", (value, row) =>
        (value > 0 ? `${whole(value)}${row.traffic === "mixed" ? ` + ${whole(row.hidden_buffer_s)}` : ""} s` : "none"), MINOR),
      unlessUnbounded("Trains hit", "trains_hit", number, MINOR),
      unlessUnbounded("Total delay", "total_delay_s", minutes),
      unlessUnbounded("Factor", "factor", share),
      result.sections.some((row) => row.traffic === "mixed") &&
        numberColumn("Without the +", (row) => (row.traffic === "mixed" ? row.even_delay_s : null), minutes),
    ]),
    basis(page, result, "propagation", asked),
  ];
}

export const propagation = analysisView({
  id: "propagation",
  title: "Propagation",
  heading: "Delay against consumption",
  about: "The total delay that one late train causes on each section, by formula. Delays follows a real train instead.",
  fields: () => [{ name: "initial_s", title: "Initial delay, s", number: { min: 1, max: 86400 }, placeholder: "300" }],
  answer,
});
