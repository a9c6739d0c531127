// Every station and junction, or one with its routes, nodes and tracks.
import { addressWith } from "../address.js";
import { analysisView } from "../analysis.js";
import {
  basis, card, caution, gauge, invitation, known, MINOR, minutes, numberColumn, pct, share, sideBySide, tableCard, tag,
  textColumn, timeColumn, verdict, whole,
} from "../cards.js";
import { element, list } from "../dom.js";
import { pointOffers } from "../offers.js";
import { capitalized, count, number, periodTitle, startOf } from "../words.js";

const standing = (value, row) => `${row.untimed_stays ? "≥ " : ""}${pct(value)}`;
const tracksOf = (tracks, row) => [row.tracks_assumed && [tag("assumed", "assumed"), " "], number(tracks)].flat();
const used = (report) => numberColumn("Used", "consumption_pct", (value) => gauge(value, report.limit_pct));
const lacking = (texts) => texts.length > 0 && element("div.caution", {}, element("b", {}, "What the data cannot give"), list(texts));

function allPoints(report, period) {
  const [routed, others] = [true, false].map((has) => report.stations.filter((row) => row.routes > 0 === has));
  const lacks = Map.groupBy(report.stations.flatMap((row) => row.lacks), String);
  const traffic = [
    textColumn("Point", "name", { cell: (row) => element("a", { href: addressWith({ point: row.point }), onclick: () => scrollTo(0, 0) }, row.name) }),
    period === "peak" && timeColumn("Peak from", startOf, MINOR),
    numberColumn("Arrivals and departures", "movements", number, MINOR),
  ];
  const conflicts = numberColumn("Conflicts", "conflicts", number, MINOR);
  return [
    tableCard("With routes", `By the fullest route node or track, which counts as full at ${report.limit_pct}%. Complexity is 0 where no routes conflict.`, routed, [
      ...traffic,
      used(report),
      textColumn("Fullest", "limiting_place"),
      numberColumn("Layout", "layout_complexity", share, MINOR),
      numberColumn("Probability", "probability_complexity", share, MINOR),
      numberColumn("Potthoff", "potthoff_complexity", share, MINOR),
      conflicts,
    ]),
    tableCard("Without routes", "Only their tracks can be judged. Give a point routes in the study's routes table for the rest.", others, [
      ...traffic,
      numberColumn("Tracks", "tracks", tracksOf),
      numberColumn("Trains at once", "most_at_once"),
      numberColumn("Standing", "standing_pct", standing),
      conflicts,
    ]),
    lacking([...lacks].map(([text, all]) => `${text} (${count(all.length, "point")})`)),
  ];
}

async function onePoint(report, { get, chart }, asked) {
  const [row] = report.stations;
  const [conflicts, platforms] = await Promise.all([
    row.routes > 0 && get("figures/conflicts", asked),
    report.uses.length > 0 && get("figures/platforms", asked),
  ]);
  const over = row.consumption_pct > report.limit_pct ? `, over the limit of ${report.limit_pct}%` : "";
  return [
    verdict(`${row.name}, ${periodTitle(row)}`, [
      row.consumption_pct !== null && [pct(row.consumption_pct), `used at ${row.limiting_place}${over}`],
      [number(row.movements), `arrivals and departures${row.shunting_moves ? `, and ${count(row.shunting_moves, "shunting move")}` : ""}`],
      [number(row.most_at_once), `at once${row.tracks ? `, on ${count(row.tracks, "track")}${row.tracks_assumed ? " (assumed)" : ""}` : ""}`],
      row.standing_pct !== null && [standing(row.standing_pct, row), "of its tracks' time has a train standing"],
      ...["layout", "probability", "Potthoff"].map((by) =>
        row.routes > 0 && [known(row[`${by.toLowerCase()}_complexity`], share), `complexity by ${by}`]),
    ],
    row.quality_factor_pct > 0 && element("p", {}, `A quality factor of ${row.quality_factor_pct}% is added to each occupation.`),
    row.conflicts > 0 && caution(`${capitalized(count(row.conflicts, "conflict"))}: moves that are planned too close together here.`),
    lacking(row.lacks),
    element("p", {}, element("a", { href: addressWith({ point: "" }) }, "All stations"))),
    platforms && card("Platform occupation", "", chart(platforms)),
    (row.routes > 0 || report.tracks.length > 0) && sideBySide(
      conflicts && card("Conflict table", "The row's route is set first, and then the column's. Routes with an empty cell can be set together.", chart(conflicts)),
      tableCard("Route nodes", "Track elements on which every move excludes every other.", report.nodes, [
        textColumn("Elements", (node) => node.elements.join(" ")),
        numberColumn("Routes", (node) => node.routes.length, (n, node) => element("span", { title: node.routes.join(", ") }, n), MINOR),
        numberColumn("Moves", "moves"),
        numberColumn("Occupied", "occupation_s", minutes, MINOR),
        used(report),
      ]),
      tableCard("Tracks", "Occupied from setting the route to the departure.", report.tracks, [
        textColumn("Track", "track"),
        numberColumn("Trains", "trains", (n, track) => [track.assumed_trains > 0 && [tag(`${track.assumed_trains} assumed`, "assumed"), " "], n].flat()),
        numberColumn("Standing", "standing_s", minutes, { minor: row.routes > 0 }),
        row.routes > 0 && numberColumn("Occupied", "occupation_s", minutes, MINOR),
        row.routes > 0 && used(report),
      ])),
    tableCard("Routes and their growth", `How far traffic can grow until a node or track reaches ${report.limit_pct}%.`, report.routes, [
      textColumn("Route", "route"),
      numberColumn("Moves", "moves", (n, route) => [route.assumed_moves > 0 && [tag(`${route.assumed_moves} assumed`, "assumed"), " "], n].flat()),
      row.shunting_moves > 0 && numberColumn("Of them shunting", "shunting_moves", number, MINOR),
      numberColumn("If all grow", "growth_pct", (value) => `+${whole(value)}%`),
      numberColumn("Moves more, alone", "spare_moves", (n) => `+${number(n)}`),
      textColumn("Stopped by", (route) => route.limited_by ?? "cannot follow itself", MINOR),
    ], { pageSize: 30 }),
  ];
}

export const stations = analysisView({
  id: "stations",
  title: "Stations",
  heading: "Stations and junctions",
  about: "Which routes exclude each other, how full the switches and platforms are, and how far traffic can grow.",
  fields: (names) => [
    { name: "point", title: "Station or junction", offers: pointOffers(names), placeholder: "All" },
    { name: "limit_pct", title: "Full at, %", number: { min: 1, max: 100, step: "any" }, placeholder: "By the rules" },
  ],
  async answer(page) {
    const asked = { ...page.values, period: page.period === "window" ? "" : page.period };
    const report = await page.get("stations", asked);
    if (!report.stations.length) return invitation("No station or junction has trains or routes.");
    const content = asked.point ? await onePoint(report, page, asked) : allPoints(report, page.period);
    return [...content, basis(page, report, "stations", asked)];
  },
});
