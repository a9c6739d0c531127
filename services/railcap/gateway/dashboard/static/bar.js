// The bar over a study's views: which view, which period, rules and version, and the downloads.
import { addressOf, addressWith, go, readAddress, shared } from "./address.js";
import { studyUrl } from "./api.js";
import { byId, element, fill, setOptions } from "./dom.js";
import { saveAs } from "./files.js";
import { VIEWS } from "./views/index.js";
import { moment, studyFacts } from "./words.js";

const DOWNLOADS = [
  ["Report", "one HTML file to mail or print", "report", "report.html"],
  ["Workbook", "every table, as xlsx", "capacity", "capacity.xlsx", "xlsx"],
  ["CSV", "the sections", "capacity", "capacity.csv", "csv"],
  ["GeoJSON", "the sections, for a GIS", "capacity", "capacity.geojson", "geojson"],
  ["Parquet", "the sections", "capacity", "capacity.parquet", "parquet"],
  ["JSON", "the whole statement", "capacity", "capacity.json", "json"],
  ["Study", "its tables, to correct and drop in again", "export", "study.zip"],
];

export const ruleOptions = (ruleSets) => ruleSets.map(({ name, title }) => [name, `${name} · ${title}`]);
export const versionOptions = (versions) =>
  versions.toReversed().map((each) => [each.revision, `${each.revision} · ${moment(each.stored)}`]);

export function startBar() {
  const [form, menu] = [byId("question"), byId("downloads")];
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target: { name, value } }) => {
    const instead = { period: { window: "" }, window: { period: "" } }[name];
    go(addressWith({ ...instead, [name]: value.trim() }));
  });
  document.addEventListener("click", (event) => (menu.open &&= menu.contains(event.target)));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !menu.open) return;
    event.stopPropagation();
    menu.open = false;
    menu.firstElementChild.focus();
  });
  fill(byId("views"), VIEWS.map((view) => element("a", {}, view.title)));
}

/** With no context, the bar is put away. */
export function showBar(context, shownView) {
  for (const id of ["heading", "bar", "all-studies"]) byId(id).hidden = !context;
  document.title = context ? `${context.study.title || context.study.study} · ${shownView.title} · railcap` : "railcap";
  if (!context) return;
  const { study, versions, ruleSets, question, period, params } = context;
  const { elements } = byId("question");
  fill(byId("title"), study.title || study.study);
  fill(byId("facts"), [study.title && study.title !== study.study && `Stored as ${study.study}`, studyFacts(study)].filter(Boolean).join(" · "));
  VIEWS.forEach((view, i) => Object.assign(byId("views").children[i], {
    href: addressOf(study.study, view.id, shared(params)),
    ariaCurrent: view === shownView ? "page" : null,
  }));
  for (const radio of elements.period) radio.checked = radio.value === period;
  for (const control of byId("question").querySelectorAll("[name]")) control.disabled = Boolean(shownView.ignores?.includes(control.name));
  const [tabs, tab] = [byId("views"), byId("views").querySelector("[aria-current]")];
  tabs.scrollLeft += tab.getBoundingClientRect().left - (tabs.clientWidth - tab.clientWidth) / 2;
  elements.window.value = params.window ?? "";
  setOptions(elements.rules, ruleOptions(ruleSets), question.rules);
  const latest = ["", `Latest (${versions.at(-1).revision})`];
  setOptions(elements.version, [latest, ...versionOptions(versions)], params.version ? study.revision : "");
  fill(byId("downloads").lastElementChild, DOWNLOADS.map(([title, about, path, file, format]) => {
    const href = studyUrl(study.study, path, path === "export" ? { version: study.version } : { ...question, format });
    const onclick = (event) => download(event, href, `${readAddress().study}-${file}`);
    return element("li", {}, element("a", { href, onclick }, element("b", {}, title), " ", element("span", {}, about)));
  }));
}

function download(event, url, name) {
  byId("downloads").open = false;
  byId("downloads").firstElementChild.focus();
  saveAs(event, url, name);
}
