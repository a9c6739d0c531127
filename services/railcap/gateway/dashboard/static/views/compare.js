// Two versions or rule sets side by side.
import { addressWith, go } from "../address.js";
import { Problem } from "../api.js";
import { ruleOptions, versionOptions } from "../bar.js";
import { element, fill, list, setOptions } from "../dom.js";
import { drawChart } from "../charts.js";
import { getLevels, levelMark, meter, sectionAddress, sectionLink, tags } from "../statement.js";
import { sortableTable } from "../table.js";
import { count, number, oneDecimal, percent, sectionTitle } from "../words.js";

const ROWS = 50;
const BASE_RULES = "uic";

/** Unless the address says otherwise: the version before, or failing that the same one under other rules. */
function baseOf({ study, versions, ruleSets, question, params }) {
  const asked = params.base_version ?? (params.base_rules ? study.revision : Math.max(study.revision - 1, 1));
  const version = versions.findLast((each) => [each.version, String(each.revision)].includes(String(asked)));
  if (!version) throw new Problem({ kind: "not-found", detail: `The study has no version ${asked}.` });
  const candidates = [study.rules, BASE_RULES, ...ruleSets.map((each) => each.name)];
  const otherRules = version.version === study.version && candidates.find((name) => name !== question.rules);
  return { study: version, rules: params.base_rules || otherRules || question.rules };
}

function change({ change_points: points }) {
  if (points === null) return element("span.muted", {}, "not comparable");
  if (points === 0) return element("span.muted", {}, "none");
  const size = Math.abs(points) < 0.05 ? "<0.1" : oneDecimal(Math.abs(points));
  return element(points > 0 ? "b.up" : "b.down", {}, `${points > 0 ? "+" : "−"}${size}`);
}

function pairTable(pairs, [a, b]) {
  const columns = (key, side) => [
    { key, title: side.letter, numeric: true, value: (pair) => pair[key].consumption_pct, cell: (pair) => meter(pair[key], side.levels) },
    { key: `${key}-level`, title: `Level in ${side.letter}`, minor: true, value: (pair) => pair[key].level, cell: (pair) => levelMark(pair[key].level, side.levels) },
    { key: `${key}-trains`, title: `Trains in ${side.letter}`, numeric: true, minor: true, value: (pair) => pair[key].trains },
  ];
  return sortableTable({
    label: "Sections in both",
    rows: pairs,
    pageSize: ROWS,
    nothing: "No section runs between the same points in both.",
    columns: [
      { key: "section", title: "Section", value: (pair) => sectionTitle(pair.other), cell: (pair) => [sectionLink(pair.other), tags(pair.base, pair.other)] },
      ...columns("base", a),
      ...columns("other", b),
      { key: "change", title: "Change, points", numeric: true, value: (pair) => pair.change_points, cell: change },
    ],
  });
}

function unmatchedTable(rows, side, opposite) {
  const overlap = (figure) => [sectionLink(figure, opposite.params), ` ${percent(figure)}`];
  return element("section.card.flush", {},
    element("h3", {}, `Only in ${side.letter}: ${count(rows.length, "row")}`),
    sortableTable({
      label: `Sections only in ${side.letter}`,
      rows,
      pageSize: ROWS,
      columns: [
        { key: "section", title: "Section", value: (row) => sectionTitle(row.figure), cell: (row) => [sectionLink(row.figure, side.params), tags(row.figure)] },
        { key: "used", title: side.letter, numeric: true, value: (row) => row.figure.consumption_pct, cell: (row) => meter(row.figure, side.levels) },
        { key: "overlaps", title: `On the same track in ${opposite.letter}`, value: (row) => row.overlaps.length, cell: (row) => (row.overlaps.length ? list(row.overlaps.map(overlap)) : "Nothing") },
      ],
    }));
}

function tables(compared, [a, b]) {
  const { pairs, only_base: onlyA, only_other: onlyB } = compared;
  const moved = (sign) => number(pairs.filter((pair) => Math.sign(pair.change_points) === sign).length);
  const comparable = pairs.some((pair) => pair.change_points !== null);
  return [
    element("section.card.flush", {},
      element("h3", {}, `In both: ${count(pairs.length, "row")}`, comparable && `, of which ${moved(1)} fuller in B and ${moved(-1)} less full`),
      pairTable(pairs, [a, b])),
    onlyA.length + onlyB.length > 0 && [
      element("p.caution.plain", {}, "The sections below are cut differently, or lie in only one of the two. " +
        "A longer section tends to a higher figure for the same trains, so no change is stated for them."),
      element("div.pair", {}, unmatchedTable(onlyA, a, b), unmatchedTable(onlyB, b, a)),
    ],
  ];
}

export const compare = {
  id: "compare",
  title: "Compare",
  create(host) {
    const [version, rules] = [element("select"), element("select")];
    const [cautions, results, titleB] = [element("div"), element("div"), element("span")];
    const hosts = [element("div.fill"), element("div.fill")];
    const charts = [];
    let turn = Promise.resolve();
    const onchange = () => go(addressWith({ base_version: version.value, base_rules: rules.value }));
    const side = (letter, heading, chartHost) => element("section.card.flush", { "aria-label": `Side ${letter}` },
      element("div.filters", {}, element("b.letter", {}, letter), heading), chartHost);
    fill(host,
      element("h2.unseen", {}, "Two statements side by side"),
      cautions,
      element("div.pair.maps", { onchange },
        side("A", [element("label", {}, "Base version ", version), element("label", {}, "Base rules ", rules)], hosts[0]),
        side("B", titleB, hosts[1])),
      results);

    async function drawMaps(figures, sides) {
      for (const chart of charts.splice(0)) chart.remove();
      // Both follow one view only if they are drawn on the same ground.
      const [a, b] = figures.map(({ layout }) => String([layout.xaxis.range, layout.yaxis.range]));
      for (const [i, figure] of figures.entries()) {
        charts.push(await drawChart(hosts[i], figure, {
          onSelect: ({ from, to, via }) => go(sectionAddress({ from, to, points: [from, via] }, sides[i].params)),
          onMove: (view) => a === b && charts[1 - i]?.stayAt(view),
        }));
      }
    }

    return {
      async update(context) {
        const { study, versions, ruleSets, question, period, get, work } = context;
        const base = baseOf(context);
        setOptions(version, versionOptions(versions), base.study.revision);
        setOptions(rules, ruleOptions(ruleSets), base.rules);
        fill(titleB, `Version ${study.revision}, rules ${question.rules}`, element("span.muted", {}, ", as chosen above"));
        const compared = await get("comparison", { period, base_version: base.study.version, base_rules: base.rules });
        const [figureA, figureB, levelsA, levelsB] = await Promise.all([
          get("figures/map", { period, version: base.study.version, rules: base.rules }),
          get("figures/map", { period }),
          getLevels(compared.base.rules, work),
          getLevels(compared.other.rules, work),
        ]);
        work.signal.throwIfAborted();
        const sides = [
          { letter: "A", levels: levelsA, params: { version: base.study.revision, rules: base.rules } },
          { letter: "B", levels: levelsB, params: {} },
        ];
        fill(cautions, compared.cautions.map((text) => element("p.caution.plain", {}, text)));
        fill(results, tables(compared, sides));
        turn = turn.catch(() => {}).then(() => work.signal.aborted || drawMaps([figureA, figureB], sides));
        await turn;
      },
      remove: () => turn.finally(() => charts.forEach((chart) => chart.remove())),
    };
  },
};
