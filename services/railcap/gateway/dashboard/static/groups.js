// The row of groups over the tabs. Only the tabs of the shown view's group are on the page.
import { addressOf, shared } from "./address.js";
import { byId, element, fill } from "./dom.js";
import { VIEWS } from "./views/index.js";

const GROUPS = Map.groupBy(VIEWS, (view) => view.group);
const links = new Map([...GROUPS.keys()].map((group) => [group, element("a", {}, group)]));
fill(byId("groups"), [...links.values()]);

/** A group opens at its first view. One with a single view needs no tabs. */
export function showGroups({ study, params }, shown) {
  for (const [group, link] of links) {
    link.href = addressOf(study.study, GROUPS.get(group)[0].id, shared(params));
    link.ariaCurrent = group === shown.group ? "true" : null;
  }
  const tabs = GROUPS.get(shown.group);
  VIEWS.forEach((view, i) => (byId("views").children[i].hidden = tabs.length < 2 || !tabs.includes(view)));
}
