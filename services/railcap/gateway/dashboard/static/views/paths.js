// Free paths for a type of train, and the capacity that it can still use.
import { addressOf, addressWith, shared } from "../address.js";
import { storeVariant } from "../api.js";
import { analysisView } from "../analysis.js";
import { basis, card, guessedTracks, invitation, MINOR, minutes, numberColumn, pct, tableCard, textColumn, timeColumn, verdict } from "../cards.js";
import { element, fill } from "../dom.js";
import { kindOffers, pointOffers, trainOffers, vehicleOptions, wayFields } from "../offers.js";
import { withProgress } from "../states.js";
import { capitalized, clock, count, oneDecimal, sectionTitle, span } from "../words.js";

const fields = (names) => [
  { name: "like", title: "A train like", placeholder: "Train, line or category", offers: [...kindOffers(names, "line"), ...kindOffers(names, "category"), ...trainOffers(names)] },
  ...wayFields(names),
  { name: "find", title: "Find", options: [["", "The first free paths"], ["all", "All that fit (saturation)"]] },
  { name: "count", title: "How many first paths", number: { min: 1, max: 10000 }, placeholder: "1" },
  { name: "both_ways", title: "Both ways", flag: true },
  { name: "speed_kmh", title: "Average speed, km/h", number: { min: 1, max: 600, step: "any" }, more: true },
  { name: "vehicle", title: "Vehicle", options: vehicleOptions(names, "None"), more: true },
  { name: "via", title: "Via", offers: pointOffers(names), more: true },
  { name: "max_wait_s", title: "Most waiting, s", number: { min: 0 }, placeholder: "A fifth of the run", more: true },
  { name: "buffer_s", title: "Buffer, s", number: { min: 0 }, placeholder: "0", more: true },
  { name: "category", title: "Category of the new trains", offers: kindOffers(names, "category"), more: true },
];

function adding({ study, question, params, work }, path, asked, found) {
  const state = element("div", { role: "status" });
  const button = element("button.button.primary", { type: "button", onclick: add }, "Add to the study");
  const host = element("div.adding", {}, button, state);
  fill(state, element("span.muted", {}, "Makes a new study. This one stays as it is."));

  async function add() {
    button.disabled = true;
    let stored = null;
    await withProgress(state, async (own) => {
      stored = await storeVariant(study.study, path, { ...question, ...asked }, undefined, own);
    }, { signal: work.signal, text: "Storing the new study" });
    button.disabled = Boolean(stored);
    if (!stored) return;
    const at = { ...shared(params), version: stored.revision, rules: question.rules };
    fill(state, `Stored with ${count(found.paths.length, "more train")} as `,
      element("a", { href: addressOf(stored.study, "map", at) }, stored.study), ". ",
      element("a", { href: addressOf(stored.study, "compare", { ...at, base_study: study.study, base_version: study.revision }) }, "See what changed"));
  }

  return host;
}

function pathTable({ paths, types }) {
  const way = (path) => sectionTitle(types.find((type) => type.from === path.from && type.to === path.to));
  return tableCard("Paths", "They conflict with no train, and with no other of them.", paths, [
    textColumn("Train", "train", MINOR),
    textColumn("Way", way),
    timeColumn("Leaves", "departure_s"),
    timeColumn("Arrives", "arrival_s"),
    numberColumn("Waits", "wait_s", (wait) => (wait ? minutes(wait) : "none")),
    textColumn("At", (path) => path.waits_at.join(", "), MINOR),
  ]);
}

async function idleCapacity(found, { get, chart, period }, asked) {
  const rows = found.sections.filter((row) => row.period === period);
  return [
    rows.length > 0 && card("Used, usable and lost capacity", "Lost time is idle, but of no use to this type of train.",
      chart(await get("figures/saturation", { ...asked, period }))),
    tableCard("Sections on the route", "No supplement is in these shares.", rows, [
      textColumn("Section", sectionTitle),
      period === "peak" && textColumn("Peak", span, MINOR),
      numberColumn("Trains", "trains", undefined, MINOR),
      numberColumn("Added", "added", undefined, MINOR),
      numberColumn("Used", "used_pct", pct),
      numberColumn("Usable", "usable_pct", pct),
      numberColumn("Lost", "lost_pct", pct),
    ]),
    tableCard("Saturation by elementary paths", "Unhindered paths at their least headway, laid over the timetable: the share that meets a train.", found.elementary, [
      textColumn("Way", sectionTitle),
      textColumn("From and until", span, MINOR),
      numberColumn("Headway", "headway_s", (value) => `${value} s`, MINOR),
      numberColumn("In conflict", "in_conflict", (n, row) => `${n} of ${row.paths}`, MINOR),
      numberColumn("Saturation", "saturation_pct", pct),
      numberColumn("If shifted", "greatest_pct", (most, row) => `${pct(row.least_pct)}–${pct(most)}`, MINOR),
      numberColumn("Found by search", "found"),
    ]),
  ];
}

async function answer(page) {
  const { find, count: most, ...values } = page.values;
  const type = { ...values, rules: "" };
  if (!type.like && !type.from && !type.to) {
    const train = page.names.trains[page.names.trains.length >> 1];
    const like = train && (train.line || train.train);
    return invitation("Name a train, line or category to copy, or give two points and, under More options, a speed or a vehicle. ",
      like && element("a", { href: addressWith({ like, count: 3 }) }, `Try three more like ${like}`));
  }
  const [path, asked] = find === "all" ? ["saturation", values] : ["paths", { ...type, count: most }];
  const found = await page.get(path, asked);
  const when = found.window_s < 86400 ? `between ${clock(found.start_s)} and ${clock(found.start_s + found.window_s)}` : "in the day";
  const ways = found.types.map((each) =>
    `${sectionTitle(each)}: ${count(each.paths, "path")}. Unhindered, ${oneDecimal(each.length_km)} km with ${each.stops ? count(each.stops, "stop") : "no stop"} take ${minutes(each.unhindered_s)}; a path may take ${minutes(each.max_wait_s)} more.`);
  const some = found.paths.length > 0;
  return [
    verdict(`${some ? capitalized(count(found.paths.length, "free path")) : "No free path"} ${when} for ${found.title}`, [], ways.map((text) => element("p", {}, text)),
      (find === "all" || !page.params.window) && element("p.muted", {}, find === "all" ? "The whole day is filled. The period or window above is that of the sections' figures."
        : "To say when they may start, give a window above."),
      guessedTracks(found),
      some ? adding(page, path, asked, found) : element("p", {}, "Allow more waiting under More options, or choose another window above.")),
    ...(find === "all" ? await idleCapacity(found, page, asked) : []),
    card("Among the timetable's trains", "", page.chart(await page.get(`figures/${find === "all" ? "saturated" : "paths"}`, asked))),
    pathTable(found),
    basis(page, found, path, asked),
  ];
}

export const paths = analysisView({
  id: "paths",
  title: "Paths",
  heading: "What still fits",
  about: "Conflict-free paths over a whole route, waiting only where a track is free.",
  action: "Search",
  fields,
  answer,
});
