// The tree from each initial delay to the consecutive ones. A branch is made when it is opened.
import { minutesAndSeconds } from "../cards.js";
import { element } from "../dom.js";
import { clock, count } from "../words.js";

const [OPEN_AT_FIRST, PAGE, DEEPEST_INDENT] = [12, 12, 10];

/** As `cause_of` in Python. */
function causeOf({ kind, place, by_train: other }) {
  return {
    delay: `initial delay at ${place}`,
    blockage: place,
    restriction: place,
    "turn-round": `vehicles late from ${other} at ${place}`,
    connection: `connection from ${other} at ${place}`,
    coupling: `coupled with ${other} at ${place}`,
    headway: `headway behind ${other}, ${place}`,
  }[kind] ?? `waits for ${other}, ${place}`;
}

const label = (step) => [
  element("b", {}, step.train), ` loses ${minutesAndSeconds(step.lost_s)} at ${clock(step.time_s - (step.time_s % 60))}: ${causeOf(step)}`,
  step.branch_trains > 0 && element("span.muted", {}, ` – ${minutesAndSeconds(step.branch_s)} with ${count(step.branch_trains, "more train")}`),
];

export function causeTree(steps) {
  const children = Map.groupBy(steps, (step) => step.parent);
  const weightiest = steps.toSorted((a, b) => b.branch_s - a.branch_s).slice(0, OPEN_AT_FIRST);
  const open = new Set(weightiest.map((step) => step.parent));

  function branch(step) {
    if (!children.has(step.id)) return element("div", { style: { paddingLeft: "1.05em" } }, label(step));
    const made = element("details", { open: open.has(step.id) }, element("summary", { style: { color: "inherit", fontWeight: "inherit" } }, label(step)));
    const indent = step.depth < DEEPEST_INDENT ? { marginLeft: "0.3em", paddingLeft: "0.8em", borderLeft: "1px solid var(--rule)" } : {};
    const grow = () => made.open && made.children.length === 1 && made.append(element("div", { style: indent }, level(children.get(step.id))));
    made.addEventListener("toggle", grow);
    grow();
    return made;
  }

  function level(siblings) {
    const rest = siblings.slice(PAGE);
    const onclick = ({ target }) => target.replaceWith(...level(rest));
    const more = element("button.button.more", { type: "button", onclick }, `Show more (${count(rest.length, "other")})`);
    return [...siblings.slice(0, PAGE).map(branch), ...(rest.length ? [more] : [])];
  }

  return element("div.causes", { style: { lineHeight: 1.8, overflowWrap: "anywhere" } }, level(children.get(null)));
}
