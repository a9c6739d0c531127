// Making elements. Strings always become text, never markup, so a user's names cannot turn into HTML.

/** `element("a.more", { href }, "text", child)`. Children that are false, null or "" are left out. */
export function element(tagAndClasses, attributes = {}, ...children) {
  const [tag, ...classes] = tagAndClasses.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(made.style, value);
    else if (value !== false && value != null) made.setAttribute(name, value === true ? "" : value);
  }
  return fill(made, ...children);
}

export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(2).filter((child) => child || child === 0));
  return parent;
}

export const byId = (id) => document.getElementById(id);

/** Gives a select its [value, text] options, and keeps the focus on it. */
export function setOptions(select, options, chosen) {
  fill(select, options.map(([value, text]) => element("option", { value }, text)));
  select.value = chosen;
  return select;
}

export const list = (items) => element("ul.plain", {}, items.map((item) => element("li", {}, item)));

/** [term, description] pairs. */
export const facts = (className, pairs) =>
  element(`dl.${className}`, {}, pairs.filter(Boolean).map(([term, description]) =>
    element("div", {}, element("dt", {}, term), element("dd", {}, description))));
