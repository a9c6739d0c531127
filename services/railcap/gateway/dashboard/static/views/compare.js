// Two versions, studies or rule sets side by side.
import { addressOf, addressWith, go, shared } from "../address.js";
import { answerArea } from "../analysis.js";
import { getJson, getLasting, Problem, studyUrl } from "../api.js";
import { ruleOptions, versionOptions } from "../bar.js";
import { drawChart } from "../charts.js";
import { element, fill, setOptions } from "../dom.js";
import { changeCards } from "./changes.js";

const BASE_RULES = "uic";

/** Unless the address says otherwise: the version before, or failing that the same one under other rules. */
async function baseOf({ study, versions: own, ruleSets, question, params, work }) {
  const other = params.base_study && params.base_study !== study.study;
  const { versions } = other ? await getJson(studyUrl(params.base_study, "versions"), work) : { versions: own };
  const usual = other ? versions.at(-1).revision : params.base_rules ? study.revision : Math.max(study.revision - 1, 1);
  const asked = String(params.base_version ?? usual);
  const version = versions.findLast((each) => [each.version, String(each.revision)].includes(asked));
  if (!version) throw new Problem({ kind: "not-found", detail: `The study has no version ${asked}.` });
  const candidates = [study.rules, BASE_RULES, ...ruleSets.map((each) => each.name)];
  const otherRules = !other && version.version === study.version && candidates.find((name) => name !== question.rules);
  return { study: version, versions, rules: params.base_rules || otherRules || question.rules };
}

export const compare = {
  id: "compare",
  title: "Compare",
  create(host) {
    const onchange = () => go(addressWith({ base_version: version.value, base_rules: rules.value }));
    const name = element("select", { onchange: () => go(addressWith({ base_study: name.value, base_version: "", base_rules: "" })) });
    const [version, rules] = [element("select", { onchange }), element("select", { onchange })];
    const [area, titleAfter] = [answerArea(), element("span")];
    const hosts = [element("div.fill"), element("div.fill")];
    const charts = [];
    let turn = Promise.resolve();
    const labelled = (title, select) => element("label", {}, element("span.unseen", {}, title), select);
    const side = (title, heading, chartHost) => element("section.card.flush", { "aria-label": title },
      element("div.filters", {}, element("b.letter", {}, title), heading), chartHost);
    fill(host,
      element("h2.unseen", {}, "Two statements side by side"),
      element("div.pair.maps", {},
        side("Before", [labelled("Base study", name), labelled("Base version", version), labelled("Base rules", rules)], hosts[0]),
        side("After", titleAfter, hosts[1])),
      area.element);

    async function drawMaps(figures, addresses) {
      for (const chart of charts.splice(0)) chart.remove();
      // Both follow one view only if they are drawn on the same ground.
      const [a, b] = figures.map(({ layout }) => String([layout.xaxis.range, layout.yaxis.range]));
      for (const [i, figure] of figures.entries()) {
        charts.push(await drawChart(hosts[i], figure, {
          onSelect: ({ from, to, via }) => go(addresses[i]({ from, to, via })),
          onMove: (view) => a === b && charts[1 - i]?.stayAt(view),
        }));
      }
    }

    return {
      async update(context) {
        const { study, ruleSets, question, params, period, get, work } = context;
        const [base, { studies }] = await Promise.all([baseOf(context), getJson("/api/v1/studies", work)]);
        setOptions(name, studies.map((each) => [each.study, each.study]), base.study.study);
        setOptions(version, versionOptions(base.versions), base.study.revision);
        setOptions(rules, ruleOptions(ruleSets), base.rules);
        fill(titleAfter, `Version ${study.revision}, rules ${question.rules}`, element("span.muted", {}, ", as chosen above"));
        const asked = { before_study: base.study.study, before_version: base.study.version, before_rules: base.rules };
        area.show((own) => changeCards({ ...context, ...own, get: (path, more) => get(path, more, own.work) }, asked), work.signal);
        const figures = await Promise.all([
          getLasting(studyUrl(base.study.study, "figures/map", { ...question, period, version: base.study.version, rules: base.rules }), work),
          get("figures/map", { period }),
        ]);
        const addresses = [
          (section) => addressOf(base.study.study, "map", { ...shared(params), version: base.study.revision, rules: base.rules, ...section }),
          (section) => addressOf(study.study, "map", { ...shared(params), ...section }),
        ];
        turn = turn.catch(() => {}).then(() => work.signal.aborted || drawMaps(figures, addresses));
        await turn;
      },
      remove() {
        area.remove();
        turn.finally(() => charts.forEach((chart) => chart.remove()));
      },
    };
  },
};
