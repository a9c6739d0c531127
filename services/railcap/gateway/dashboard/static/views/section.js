// One section: its figures, its day, its diagram, and what sets the figure.
import { addressWith } from "../address.js";
import { answerArea } from "../analysis.js";
import { element, facts, fill } from "../dom.js";
import { drawChart } from "../charts.js";
import { empty, withProgress } from "../states.js";
import { assumptionList, conflictTable, findFigure, headline, levelMark, remarks, sectionAddress, sectionParams, titlesOf } from "../statement.js";
import { sortableTable } from "../table.js";
import { capitalized, clock, count, duration, levelGround, number, occupied, oneDecimal, percent, periodTitle } from "../words.js";
import { lackingList, measureFacts } from "./balance-parts.js";

const ROWS = 8;

function headlines(figure, statement, levels) {
  const others = statement.sections.filter((each) => each.rank === figure.rank && each !== figure);
  const sameWay = (each) => JSON.stringify(each.points) === JSON.stringify(figure.points);
  const link = (each, title) => element("a.other", { href: sectionAddress(each, each.period === "window" ? {} : { period: each.period }) },
    element("small", {}, title), element("span", {}, element("b", {}, percent(each)), " ", levelMark(each.level, levels)));
  return headline(figure, levels,
    others.filter(sameWay).map((each) => link(each, capitalized(periodTitle(each)))),
    others.filter((each) => !sameWay(each) && each.period === figure.period).map((each) => link(each, "The other way")));
}

function figureFacts(figure, levels) {
  const value = (text, column) => (figure.assumed.includes(column) ? [text, element("span.tag.assumed", {}, "assumed")] : text);
  return facts("facts", [
    ["Trains", number(figure.trains)],
    ["Occupied", occupied(figure)],
    levelGround(figure, [...levels.keys()]),
    ["Length", value(`${oneDecimal(figure.length_km)} km`, "links.length_km")],
    ["Fewest tracks", value(figure.tracks, "links.tracks")],
    ["Heterogeneity", figure.heterogeneity?.toFixed(2) ?? "too few trains"],
    ["Conflicts", number(figure.conflicts)],
    figure.limiting_place && ["Limiting place", figure.limiting_place],
  ]);
}

const chainTable = (chain) => sortableTable({
  label: "Critical chain",
  rows: chain.map((step, i) => ({ ...step, number: i + 1 })),
  sort: "step",
  pageSize: ROWS,
  columns: [
    { key: "step", title: "Step", numeric: true, rising: true, value: (step) => step.number },
    { key: "first", title: "Train", value: (step) => step.first_train },
    {
      key: "second",
      title: "Holds up",
      value: (step) => step.second_train + (step.repeats ? ` (repeat ${step.repeats > 0 ? "+" : ""}${step.repeats})` : ""),
    },
    { key: "place", title: "At", value: (step) => step.place },
    { key: "time", title: "Compressed", numeric: true, rising: true, minor: true, value: (step) => step.time_s, cell: (step) => clock(step.time_s) },
    { key: "adds", title: "Adds", numeric: true, value: (step) => step.adds_s, cell: (step) => `${step.adds_s} s` },
  ],
});

/** The statement's own figures show at once. `load` adds those that need the section compressed again. */
export function sectionPanel({ get, work }, statement, figure, levels, closeAddress) {
  const [state, details] = [element("div"), element("div")];
  const [charts, balance] = [[], answerArea()];
  const part = (title, about, ...content) => element("section", {}, element("h3", {}, title), about && element("p.muted", {}, about), content);

  // Apart from the rest, which does not need the utilization service.
  async function weigh({ work: own, chart }) {
    const asked = { ...sectionParams(figure), period: figure.period, sentence: false };
    const [{ sections }, pyramid] = await Promise.all([get("utilization", {}, own), get("figures/pyramid", asked, own)]);
    const row = findFigure(sections.filter((each) => each.period === figure.period), asked);
    return [element("p.reason", {}, row.reason), chart(pyramid), measureFacts(row), lackingList(row),
      element("a", { href: addressWith({}, "balance") }, "Hour by hour, and beside the other sections")];
  }

  async function explain(own) {
    const asked = { ...sectionParams(figure), period: figure.period };
    const paths = ["explain", "figures/profile", "figures/diagram"];
    const [detail, ...figures] = await Promise.all(paths.map((path) => get(path, asked, own)));
    const hosts = figures.map(() => element("div"));
    fill(details,
      part("Through the day", "", hosts[0]),
      part("Time and distance", "Compression pushes the trains together, in their order, until their stairs touch.",
        figure.trains ? hosts[1] : empty("No train enters the section in this period.")),
      part("What fills it", "", balance.element),
      detail.chain.length > 0 && part("Critical chain",
        `Each train can run no earlier, because of the one before it. The steps add up to ${duration(figure.occupation_s)}.`,
        chainTable(detail.chain)),
      detail.conflicts.length > 0 && part(capitalized(count(detail.conflicts.length, "conflict")),
        "Trains that the timetable plans closer together than the line allows.", conflictTable(detail.conflicts, ROWS)),
      part("What was assumed", "", detail.assumptions.length ? assumptionList(detail.assumptions) : empty("Nothing.")));
    for (const [i, host] of hosts.entries()) {
      if (!host.isConnected) continue;
      const chart = await drawChart(host, figures[i]);
      if (host.isConnected) charts.push(chart);
      else chart.remove();
    }
    balance.show(weigh, work.signal);
  }

  const load = () => withProgress(state, explain, { signal: work.signal, text: "Compressing the section", retry: load });
  return {
    load,
    remove: () => [...charts, balance].forEach((each) => each.remove()),
    element: element("article.section", {},
      element("div.split", {},
        element("h2", { tabindex: -1 }, titlesOf(statement)(figure)),
        element("a.button", { href: closeAddress, "aria-keyshortcuts": "Escape" }, "Close")),
      headlines(figure, statement, levels),
      figureFacts(figure, levels),
      remarks(figure),
      state,
      details),
  };
}
