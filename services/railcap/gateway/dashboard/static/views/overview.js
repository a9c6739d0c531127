// Beside the map while no section is chosen: how many sections have each level, and which are the fullest.
import { addressOf, shared } from "../address.js";
import { element, fill } from "../dom.js";
import { empty } from "../states.js";
import { isSparse, levelMark, matcher, meter, sectionAddress, tags, titlesOf } from "../statement.js";
import { count, duration, number, span } from "../words.js";

const LISTED = 30;

const byConsumption = (a, b) => b.consumption_pct - a.consumption_pct;

/** Each section's directions, with the one that the map draws first. */
function sectionsOf(statement, period) {
  const { levels } = statement.provenance.rules;
  const fuller = (a, b) => levels.indexOf(b.level) - levels.indexOf(a.level) || byConsumption(a, b);
  const sections = Map.groupBy(statement.sections.filter((each) => each.period === period), (each) => each.rank);
  return [...sections.values()].map((ways) => ways.toSorted(fuller));
}

/** A sparse figure says little, so it stands for its section only if both ways are sparse, and comes last. */
const fullestFirst = (sections) =>
  sections.map((ways) => ways.find((each) => !each.sparse) ?? ways[0]).sort((a, b) => a.sparse - b.sparse || byConsumption(a, b));

function tally(figures, levels) {
  return element("ul.tally", {}, [...levels.keys()].reverse().map((level) => {
    const these = figures.filter((figure) => figure.level === level);
    const sparse = these.filter(isSparse).length;
    return element("li", {},
      element("b", {}, number(these.length)),
      levelMark(level, levels),
      sparse > 0 && element("small", {}, `${number(sparse)} sparse`));
  }));
}

export function overview({ study, params, period }, statement, levels) {
  const sections = sectionsOf(statement, period);
  const [figures, titleOf] = [fullestFirst(sections), titlesOf(statement)];
  if (!figures.length) return element("div.overview", {}, element("h2", { tabindex: -1 }, "No line sections"));
  const title = {
    peak: `The peak: each section's fullest ${duration(figures[0].window_s)}`,
    day: "The whole day",
    window: `The window ${span(figures[0])}`,
  }[period];
  const assumed = figures.filter((figure) => figure.assumed.length).length;
  const link = (view, text) => element("a", { href: addressOf(study.study, view, shared(params)) }, text);

  const item = (figure) => element("li", {}, element("a", { href: sectionAddress(figure), "data-rank": figure.rank },
    element("span.name", {}, titleOf(figure)),
    meter(figure, levels),
    element("small", {},
      [count(figure.trains, "train"), period === "peak" && figure.trains && span(figure), figure.conflicts && count(figure.conflicts, "conflict")]
        .filter(Boolean).join(" · "),
      tags(assumed === figures.length ? { ...figure, assumed: [] } : figure)),
    element("small.end", {}, figure.level)));
  const listing = element("div");

  function find(text) {
    const found = figures.filter(matcher(statement, text));
    fill(listing,
      found.length ? element("ol.ranking", {}, found.slice(0, LISTED).map(item)) : empty("No section runs through such a station."),
      found.length > LISTED && element("p.muted", {}, `${LISTED} of ${number(found.length)}. `, link("table", "The table has them all.")));
  }

  find("");
  return element("div.overview", {},
    params.from && element("p.caution", {},
      `Under these rules, this version has no line section from ${params.from} to ${params.to ?? "there"}.`),
    element("h2", { tabindex: -1 }, title),
    element("p.muted", {}, `${count(figures.length, "line section")}, each by its fuller direction`),
    tally(sections.map(([fuller]) => fuller), levels),
    assumed > 0 && element("p.caution", {},
      `${assumed === figures.length ? "Every section rests" : `${number(assumed)} of them rest`} on values that the source does not give. `,
      link("study", "See what was assumed.")),
    element("div.split", {},
      element("h3", {}, "Fullest sections"),
      element("input", { type: "search", placeholder: "Find a station", "aria-label": "Find a station", oninput: (event) => find(event.target.value) })),
    listing);
}
