// A form whose values are parameters of the address.
import { Problem } from "./api.js";
import { keep, keptFile, nameIn } from "./chosen.js";
import { element, fill } from "./dom.js";

let lists = 0;

/**
 * A field is { name, title, hint, required, more, wide } and one of: `offers`, [value, label] pairs to type or
 * pick from; `options`, the same for a select; `ticks`, the same for any number of them; `flag`; or `number`,
 * its { min, max }. Those with `more` are folded away until one has a value.
 * With `type: "list"`, any number of texts can be given. `type: "file"` takes a file, or with `multiple` several.
 */
function control({ name, title, type, multiple, offers, options, ticks, flag, number, required, placeholder }) {
  const option = ([value, label]) => element("option", { value }, label !== value && label);
  if (type === "file") return fileControl(name, title, multiple);
  if (options) return [element("select", { name }, options.map(([value, label]) => element("option", { value }, label)))];
  if (ticks) return ticks.map(([value, label]) => element("label", {}, element("input", { type: "checkbox", name, value }), " ", label));
  if (flag) return [element("input", { type: "checkbox", name, value: "true" })];
  if (number) return [element("input", { type: "number", name, placeholder, ...number })];
  const id = offers && `offers-${++lists}`;
  const input = (more) => element("input", { name, required, placeholder, list: id, autocomplete: "off", spellcheck: "false", ...more });
  const datalist = offers && element("datalist", { id }, offers.map(option));
  return type === "list" ? listControl(name, title, input, datalist) : [input(), datalist];
}

/** An empty line always follows the last text. */
function listControl(name, title, input, datalist) {
  const further = (value) => input({ value, required: false, "aria-label": `${title}, another` });
  const oninput = () => host.lastElementChild.value && host.append(further());
  const host = element("span.lines", { "data-name": name, oninput });
  host.setTexts = ([first, ...rest]) => fill(host, input({ value: first }), rest.map(further), first && further());
  return [host, datalist];
}

/** The file input cannot be set from an address, so the names of the chosen files stand beside it. */
function fileControl(name, title, multiple) {
  const onchange = () => {
    host.ready = Promise.all([...input.files].map(keep)).then(host.setTexts);
    input.value = "";
  };
  const input = element("input.unseen", { type: "file", multiple: Boolean(multiple), onchange });
  const names = element("span");
  const clear = element("button", { type: "button", "aria-label": `Remove: ${title}`, onclick: () => host.setTexts([]) }, "×");
  const host = element("span.chosen", { "data-name": name }, input, names, clear);
  host.setTexts = (keys) => {
    fill(names, keys.map(nameIn).join(", ") || "Choose a file…", keys.map((value) => element("input", { type: "hidden", name, value })));
    clear.hidden = keys.length === 0;
  };
  return [host];
}

function labelled(field) {
  const hint = field.hint && element("small", {}, field.hint);
  if (field.ticks) return element("fieldset.ticks", {}, element("legend", {}, field.title), control(field), hint);
  if (field.flag) return element("label.flag", {}, control(field), field.title);
  const [input, offers] = control(field);
  return element(field.wide ? "div.wide" : "div", {}, element("label.field", {}, element("span", {}, field.title), input), offers, hint);
}

/** Several ticks, texts or files make one parameter. No name holds a line break. */
export const TICKS_APART = "\n";
/** An address leaves out what is empty, and that would bring back the field's `otherwise`. */
export const NO_TICKS = "none";

export const valuesOf = (fields, params) =>
  Object.fromEntries(fields.map(({ name, otherwise }) => [name, params[name] ?? otherwise ?? ""]));

const apart = (value) => value.split(TICKS_APART).filter(Boolean);

/** The values as a route takes them: a list as an array, and files in place of their keys. */
export function toSend(fields, values) {
  const fileOf = (key) => {
    const detail = `The page does not hold ${nameIn(key)}, since an address cannot carry a file. Choose it again.`;
    if (!keptFile(key)) throw new Problem({ kind: "not-found", detail });
    return keptFile(key);
  };
  return Object.fromEntries(fields.map(({ name, type, multiple }) => {
    if (type === "list") return [name, apart(values[name])];
    if (type !== "file") return [name, values[name]];
    const files = apart(values[name]).map(fileOf);
    return [name, multiple ? files : (files[0] ?? "")];
  }));
}

export function questionForm(fields, action, onAsk) {
  const [usual, more] = [false, true].map((folded) => fields.filter((field) => Boolean(field.more) === folded));
  const folded = more.length > 0 &&
    element("details", {}, element("summary", {}, "More options"), element("div.fields", {}, more.map(labelled)));
  const several = () => [...form.querySelectorAll("[data-name]")];
  const onsubmit = async (event) => {
    event.preventDefault();
    await Promise.all(several().map((host) => host.ready));
    const given = new FormData(form);
    const valueOf = ({ name, ticks }) => (ticks
      ? given.getAll(name).join(TICKS_APART) || NO_TICKS
      : given.getAll(name).map((text) => text.trim()).filter(Boolean).join(TICKS_APART));
    onAsk(Object.fromEntries(fields.map((field) => [field.name, valueOf(field)])));
  };
  const form = element("form.ask", { onsubmit },
    element("div.fields", {}, usual.map(labelled), element("button.button.primary", { type: "submit" }, action)),
    folded);
  let shown = null;
  if (folded) folded.addEventListener("invalid", () => (folded.open = true), true);

  /** What is being typed stays, unless the address has other values than before. */
  function setValues(values) {
    if (shown === (shown = JSON.stringify(values))) return;
    for (const input of form.querySelectorAll("[name]")) {
      if (input.type === "checkbox") input.checked = values[input.name].split(TICKS_APART).includes(input.value);
      else input.value = values[input.name];
    }
    for (const host of several()) host.setTexts(apart(values[host.dataset.name]));
    if (more.some(({ name }) => values[name])) folded.open = true;
  }

  return Object.assign(form, { setValues });
}
