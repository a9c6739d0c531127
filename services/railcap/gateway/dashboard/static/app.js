// The frame: reads the address, finds the study, and hands the page to one view.
import { addressWith, readAddress } from "./address.js";
import { forgetAnswers, getJson, getLasting, getRuleSets, Problem, studyUrl } from "./api.js";
import { showBar, startBar } from "./bar.js";
import { byId, element, fill } from "./dom.js";
import { followStudies } from "./events.js";
import { showGroups } from "./groups.js";
import { withProgress } from "./states.js";
import { home } from "./views/home.js";
import { VIEWS } from "./views/index.js";

let open = null; // The view on the page: { view, study, update, remove }.
let latest = null; // The newest version that the page knows of the study that it shows.
let drawing = new AbortController();
let failed = false;
const heard = new Map(); // The last version of each study that the event stream told of.

/** All that a view is told. `get` asks a route of the study, for the version, rules and window on show. */
async function contextOf({ study: name, params }, work) {
  const [{ versions }, ruleSets] = await Promise.all([getJson(studyUrl(name, "versions"), work), getRuleSets(work)]);
  latest = versions.at(-1);
  const study = params.version
    ? versions.findLast((each) => [each.version, String(each.revision)].includes(params.version))
    : latest;
  if (!study) throw new Problem({ kind: "not-found", detail: `The study has no version ${params.version}.` });
  const question = { version: study.version, rules: params.rules || study.rules, window: params.window };
  const period = params.window ? "window" : params.period === "day" ? "day" : "peak";
  const get = (path, more = {}, own = work) => getLasting(studyUrl(name, path, { ...question, ...more }), own);
  return { study, versions, ruleSets, params, question, period, get, work };
}

function openView(view, study) {
  if (open?.view === view && open.study === study) return;
  open?.remove?.();
  const host = element(`div.view-${view.id}`);
  fill(byId("view"), host);
  open = { view, study, ...view.create(host) };
  scrollTo(0, 0);
}

async function show() {
  drawing.abort();
  const { signal } = (drawing = new AbortController());
  const address = readAddress();
  const view = address.study ? VIEWS.find((each) => each.id === (address.view || VIEWS[0].id)) : home;
  if (address.study !== latest?.study) {
    latest = null;
    showBar(null);
  }
  byId("view").hidden = false;
  byId("view").ariaBusy = "true";
  const succeeded = await withProgress(byId("state"), async (work) => {
    if (!view) throw new Problem({ kind: "not-found", detail: `There is no view called ${address.view}.` });
    openView(view, address.study);
    const context = address.study ? await contextOf(address, work) : null;
    // A study with only a plan has no map to open at.
    const forPlans = context?.study.trains === 0 && view === VIEWS[0] && VIEWS.find((each) => each.group === "Waiting");
    if (forPlans) return location.replace(addressWith({}, forPlans.id));
    if (context) showGroups(context, view);
    showBar(context, view);
    await open.update(context ?? { work });
  }, { signal, retry: show });
  if (signal.aborted) return;
  // What is left from before would be taken for the answer to the new question.
  byId("view").hidden = failed = !succeeded;
  byId("view").ariaBusy = "false";
  if (failed) byId("state").firstElementChild.append(" ", element("a.button", { href: "#/" }, "All studies"));
  // One may have been stored just after the page asked for the versions, and before it could compare.
  if (latest && heard.has(latest.study)) onStudy(heard.get(latest.study));
}

function onStudy(version) {
  const { study, params } = readAddress();
  heard.set(version.study, version);
  if (!study) return open?.studyChanged?.(version);
  if (version.study !== study) return;
  if (!latest) return failed && show();
  if (version.revision <= latest.revision) return;
  latest = version;
  const action = params.version
    ? element("a", { href: addressWith({ version: "" }) }, "Show it")
    : element("a", { href: addressWith({ base_version: version.revision - 1 }, "compare") }, "See what changed");
  const dismiss = element("button", { type: "button", "aria-label": "Dismiss", onclick: () => fill(byId("notice")) }, "×");
  const news = `Version ${version.revision} has arrived${params.version ? "" : ", and is shown"}. `;
  fill(byId("notice"), element("p.news", {}, news, action, dismiss));
  show();
}

function onConnection(connected) {
  const host = byId("connection");
  const back = connected && host.dataset.connected === "false";
  host.dataset.connected = connected;
  host.textContent = connected ? "Live" : "Reconnecting";
  if (back) forgetAnswers();
  if (back) heard.clear();
  if (back && failed) show();
}

byId("skip").addEventListener("click", () => byId("main").focus());
addEventListener("hashchange", () => {
  fill(byId("notice"));
  show();
});
startBar();
show();
followStudies(onStudy, onConnection);
