// The form that stores a study.
import { addressOf, go } from "../address.js";
import { storeStudy } from "../api.js";
import { ruleOptions } from "../bar.js";
import { element, fill, setOptions } from "../dom.js";
import { withProgress } from "../states.js";
import { count, number } from "../words.js";

const NAME_CHARS = 100;
const LOOSE = /\.(csv|tsv|txt|toml)$/i;

const field = (title, control, hint) => element("label.field", {}, element("span", {}, title), control, hint && element("small", {}, hint));
const patterns = (input) => input.value.split(",").map((each) => each.trim());

/** A dropped folder stands for the files in it. */
async function filesOf(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry());
  if (entries.length !== 1 || !entries[0]?.isDirectory) return { files: [...transfer.files] };
  const [reader, files] = [entries[0].createReader(), []];
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
    const wanted = batch.filter((entry) => entry.isFile && !/^\.|^~\$|\.bak$/.test(entry.name));
    files.push(...(await Promise.all(wanted.map((entry) => new Promise((...ends) => entry.file(...ends))))));
  }
  return { files, folder: entries[0].name };
}

/** For a new study, or with `study` for a new version of that one. `taken` says whether a name is in use. */
export function uploadForm({ ruleSets, study, taken = () => false }) {
  let files = [];
  let suggested = "";
  const picker = element("input.unseen", { type: "file", multiple: true, onchange: () => choose({ files: [...picker.files] }) });
  const chosen = element("span.chosen");
  const zone = element("label.drop", {
    ondragover: (event) => (event.preventDefault(), zone.classList.add("over")),
    ondragleave: () => zone.classList.remove("over"),
    ondrop: async (event) => {
      event.preventDefault();
      zone.classList.remove("over");
      choose(await filesOf(event.dataTransfer));
    },
  }, picker, element("b", {}, "Drop files here, or choose them"),
    element("span.muted", {}, "GTFS feeds, or a study as a zip, a workbook or its tables"), chosen);
  const name = element("input", { required: true, maxlength: NAME_CHARS, value: study?.study, oninput: describeName });
  const nameHint = element("small", { role: "status" });
  const date = element("input", { type: "date", value: study?.date ?? "" });
  const rules = setOptions(element("select"), [["", "The study's own"], ...ruleOptions(ruleSets)], "");
  const [routes, stops] = [element("input"), element("input")];
  const state = element("div");
  const submit = element("button.button.primary", { type: "submit", disabled: true }, "Analyse");
  const example = !study && element("button.button", { type: "button", onclick: loadExample }, "Load the example");

  function describeName() {
    fill(nameHint, taken(name.value) && "This study exists, and gets a new version.");
  }

  function choose({ files: picked, folder }) {
    files = picked;
    submit.disabled = !files.length;
    const size = (file) => `${number(Math.ceil(file.size / 1000))} kB`;
    fill(chosen, files.map((file) => element("span.tag", {}, `${file.name} · ${size(file)}`)));
    if (study || name.value !== suggested) return;
    const stems = files.filter((file) => !LOOSE.test(file.name)).map((file) => file.name.replace(/\.[^.]*$/, ""));
    name.value = suggested = (folder ?? (stems.join("+") || "study")).slice(0, NAME_CHARS);
    describeName();
  }

  async function store(under, sent, params, text) {
    const buttons = [submit, example].filter(Boolean);
    for (const button of buttons) button.disabled = true;
    await withProgress(state, async (work) => {
      const stored = await storeStudy(under, sent, params, work);
      // The reader may have gone elsewhere meanwhile.
      if (form.isConnected) go(addressOf(stored.study, "map", { rules: rules.value }));
    }, { text });
    for (const button of buttons) button.disabled = button === submit && !files.length;
    state.scrollIntoView({ block: "nearest" });
  }

  function loadExample() {
    store("example", [], { example: "copenhagen" }, "Loading the example");
  }

  const form = element("form.upload", {
    onsubmit: (event) => {
      event.preventDefault();
      const params = { date: date.value, exclude_routes: patterns(routes), exclude_stops: patterns(stops) };
      store(name.value, files, params, `Sending ${count(files.length, "file")}`);
    },
  },
    zone,
    element("div.fields", {},
      !study && element("div", {}, field("Name", name), nameHint),
      field("Service day", date, study?.date ? "If blank: a typical weekday" : "Default: a typical weekday"),
      field("Rules", rules)),
    element("details", {}, element("summary", {}, "Leave out trains"), element("div.fields", {},
      field("Of these routes", routes, "Ids or names, with commas between; * is any text."),
      field("That call at these stops", stops))),
    study && element("p.muted", {}, "Trains that an earlier version left out must be left out again."),
    element("div.actions", {}, submit, example),
    state);
  // A day that the reader has not changed follows the present version.
  form.follow = (present) => {
    if (date.value === (study.date ?? "")) date.value = present.date ?? "";
    study = present;
  };
  return form;
}
