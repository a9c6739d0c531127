// A form whose values are parameters of the address.
import { element } from "./dom.js";

let lists = 0;

/**
 * A field is { name, title, hint, required, more, wide } and one of: `offers`, [value, label] pairs to type or
 * pick from; `options`, the same for a select; `ticks`, the same for any number of them; `flag`; or `number`,
 * its { min, max }. Those with `more` are folded away until one has a value.
 */
function control({ name, offers, options, ticks, flag, number, required, placeholder }) {
  const option = ([value, label]) => element("option", { value }, label !== value && label);
  if (options) return [element("select", { name }, options.map(([value, label]) => element("option", { value }, label)))];
  if (ticks) return ticks.map(([value, label]) => element("label", {}, element("input", { type: "checkbox", name, value }), " ", label));
  if (flag) return [element("input", { type: "checkbox", name, value: "true" })];
  if (number) return [element("input", { type: "number", name, placeholder, ...number })];
  const id = offers && `offers-${++lists}`;
  return [
    element("input", { name, required, placeholder, list: id, autocomplete: "off", spellcheck: "false" }),
    offers && element("datalist", { id }, offers.map(option)),
  ];
}

function labelled(field) {
  const hint = field.hint && element("small", {}, field.hint);
  if (field.ticks) return element("fieldset.ticks", {}, element("legend", {}, field.title), control(field), hint);
  if (field.flag) return element("label.flag", {}, control(field), field.title);
  const [input, offers] = control(field);
  return element(field.wide ? "div.wide" : "div", {}, element("label.field", {}, element("span", {}, field.title), input), offers, hint);
}

/** Several ticks make one parameter. No name holds a line break. */
export const TICKS_APART = "\n";
/** An address leaves out what is empty, and that would bring back the field's `otherwise`. */
export const NO_TICKS = "none";

export const valuesOf = (fields, params) =>
  Object.fromEntries(fields.map(({ name, otherwise }) => [name, params[name] ?? otherwise ?? ""]));

export function questionForm(fields, action, onAsk) {
  const [usual, more] = [false, true].map((folded) => fields.filter((field) => Boolean(field.more) === folded));
  const folded = more.length > 0 &&
    element("details", {}, element("summary", {}, "More options"), element("div.fields", {}, more.map(labelled)));
  const onsubmit = (event) => {
    event.preventDefault();
    const given = new FormData(form);
    const valueOf = ({ name, ticks }) => (ticks ? given.getAll(name).join(TICKS_APART) || NO_TICKS : (given.get(name) ?? "").trim());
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
    if (more.some(({ name }) => values[name])) folded.open = true;
  }

  return Object.assign(form, { setValues });
}
