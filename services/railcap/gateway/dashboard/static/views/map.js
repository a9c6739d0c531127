// The capacity map, beside the fullest sections or the one that is chosen.
import { addressWith, go, readAddress } from "../address.js";
import { element, fill } from "../dom.js";
import { drawChart } from "../charts.js";
import { findFigure, getLevels } from "../statement.js";
import { overview } from "./overview.js";
import { sectionPanel } from "./section.js";

const NO_SECTION = { from: "", to: "", via: "" };

export const map = {
  id: "map",
  title: "Map",
  create(host) {
    const mapHost = element("div.fill");
    const panel = element("div.panel");
    fill(host, element("section.map", { "aria-label": "Capacity map" }, mapHost), panel);
    let [chart, drawn, section, before, clicked] = [null, null, null, null, false];
    let turn = Promise.resolve();

    function onSelect({ from, to, via }) {
      clicked = true;
      go(addressWith({ from, to, via }));
    }

    function onEscape(event) {
      if (event.key === "Escape" && readAddress().params.from) go(addressWith(NO_SECTION));
    }

    async function showMap(figure, rank, approach) {
      if (figure !== drawn) {
        // Another period or rule set is the same map in other colours, so the reader stays where they are.
        const extent = (each) => String([each.layout.xaxis.range, each.layout.yaxis.range]);
        const moved = drawn && extent(drawn) === extent(figure) && chart.moved;
        chart?.remove();
        [chart, drawn] = [await drawChart(mapHost, figure, { onSelect, scrollZoom: true }), figure];
        if (moved) await chart.stayAt(moved);
        else approach = true;
      }
      await chart.choose(rank, approach);
    }

    document.addEventListener("keydown", onEscape);
    return {
      async update(context) {
        const { params, period, get, work } = context;
        const [statement, figure] = await Promise.all([get("capacity"), get("figures/map", { period })]);
        const levels = await getLevels(statement.provenance.rules, work);
        work.signal.throwIfAborted();
        const chosen = findFigure(statement.sections.filter((each) => each.period === period), params);
        const [key, close] = [chosen ? JSON.stringify(chosen.points) : "", addressWith(NO_SECTION)];
        const changed = before !== null && key !== before.key;

        section?.remove();
        section = chosen && sectionPanel(context, statement, chosen, levels, close);
        host.classList.toggle("open", Boolean(chosen));
        fill(panel, section ? section.element : overview(context, statement, levels));
        if (changed) {
          panel.scrollTop = 0;
          (panel.querySelector(`[data-rank="${before.rank}"]`) ?? panel.querySelector("h2")).focus();
        }
        const approach = changed && !clicked;
        [before, clicked] = [{ key, rank: chosen?.rank }, false];
        // Plotly must finish one drawing before it starts the next.
        turn = turn.catch(() => {}).then(() => work.signal.aborted || showMap(figure, chosen?.rank, approach));
        section?.load();
        await turn;
      },
      remove() {
        document.removeEventListener("keydown", onEscape);
        section?.remove();
        turn.finally(() => chart?.remove());
      },
    };
  },
};
