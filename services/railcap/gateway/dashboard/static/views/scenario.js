// A file of changes to the study, and what they do.
import { addressOf, addressWith, go, shared } from "../address.js";
import { answerArea, viewHeader } from "../analysis.js";
import { getJson, getLasting, storeVariant, studyUrl } from "../api.js";
import { invitation } from "../cards.js";
import { element, fill, list, setOptions } from "../dom.js";
import { withProgress } from "../states.js";
import { changeCards } from "./changes.js";

const WAY = 'from = ""\nto = ""';
const CHANGES = [
  ["Close a track", `[[close_track]]\n${WAY}`],
  ["Restrict the speed", `[[restrict_speed]]\n${WAY}\nspeed_kmh = 40`],
  ["Add a loop", '[[add_loop]]\nat = ""'],
  ["Add signals", `[[add_signals]]\n${WAY}\nblocks = 2`],
  ["Change a line's tracks or headway", `[[change_line]]\n${WAY}\nheadway_s = 120`],
  ["Change a station's tracks", '[[change_point]]\nat = ""\ntracks = 3'],
  ["Add a train", '[[add_train]]\ntrain = ""\ncalls = [{ point = "", departure = "7:05" }, { point = "", arrival = "7:20" }]'],
  ["Copy a train", '[[copy_train]]\ntrain = ""\ndepartures = ["7:35"]'],
  ["Cancel trains", '[[cancel_trains]]\nline = ""'],
  ["Shift trains", '[[shift_trains]]\nline = ""\nby_min = 2'],
];

function scenarioForm(present) {
  let filename = "";
  const text = element("textarea", { required: true, spellcheck: "false", placeholder: "Paste a scenario here, or build one with Add a change." });
  const read = async (file) => file && ([text.value, filename] = [await file.text(), file.name]);
  const picker = element("input.unseen", { type: "file", accept: ".toml,.txt", onchange: () => read(picker.files[0]).then(() => (picker.value = "")) });
  const zone = element("label.drop", {}, picker, element("b", {}, "Drop a scenario file, or choose one"));
  const changes = setOptions(element("select"), CHANGES.map(([title, block]) => [block, title]), CHANGES[0][1]);
  const name = element("input", { maxlength: 100, placeholder: "This study's name + the scenario's" });
  const [state, submit] = [element("div.outcome"), element("button.button.primary", { type: "submit" }, "Show before and after")];

  /** Leaves the cursor in the first blank. */
  function addChange() {
    const before = text.value.trim() && `${text.value.trimEnd()}\n\n`;
    text.value = `${before}${changes.value}\n`;
    const blank = text.value.indexOf('""', before.length) + 1;
    text.focus();
    text.setSelectionRange(blank, blank);
  }

  async function onsubmit(event) {
    event.preventDefault();
    const { study } = present();
    submit.disabled = true;
    await withProgress(state, async (work) => {
      const stored = await storeVariant(study.study, "scenarios", { version: study.version, as: name.value.trim(), filename }, text.value, work);
      if (form.isConnected) go(addressWith({ version: study.revision, variant: stored.study, variant_version: stored.revision }));
    }, { text: "Changing the study" }) || go(addressWith({ variant: "", variant_version: "" }));
    submit.disabled = false;
  }

  const form = element("form.scenario-form", {
    onsubmit,
    ondragover: (event) => (event.preventDefault(), zone.classList.add("over")),
    ondragleave: () => zone.classList.remove("over"),
    ondrop(event) {
      zone.classList.remove("over");
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      read(event.dataTransfer.files[0]);
    },
  },
    element("label.field", {}, element("span", {}, "Changes, made in order"), text),
    element("div", {},
      element("div.split", {}, element("label.field.grow", {}, element("span", {}, "Kind of change"), changes),
        element("button.button", { type: "button", onclick: addChange }, "Add a change")),
      zone,
      element("label.field", {}, element("span", {}, "Name of the changed study"), name),
      element("div.actions", {}, submit)),
    state);
  return form;
}

async function answer(context, { work, chart }) {
  const { params, study } = context;
  if (!params.variant) return invitation("The changed study is stored beside this one, so that every view can be used on it.");
  const variant = await getJson(studyUrl(params.variant, "", { version: params.variant_version }), work);
  const question = { ...context.question, version: variant.version };
  const get = (path, more) => getLasting(studyUrl(variant.study, path, { ...question, ...more }), work);
  const link = (view, text, more) => element("a", { href: addressOf(variant.study, view, { ...shared(params), version: variant.revision, ...more }) }, text);
  const done = variant.notes.filter((note) => !study.notes.includes(note));
  return changeCards({ ...context, study: variant, question, get, work, chart }, { before_study: study.study, before_version: study.version },
    done.length > 0 && list(done),
    element("p", {}, "Stored as ", link("map", variant.study), ". ",
      link("compare", "See the two maps side by side", { base_study: study.study, base_version: study.revision })));
}

export const scenario = {
  id: "scenario",
  title: "Scenario",
  create(host) {
    let present = null;
    const area = answerArea();
    host.classList.add("analysis");
    fill(host,
      viewHeader("What a change would do", "Close a track, restrict a speed, add a loop or signals, or add, cancel or shift trains."),
      element("div", {}, element("div.card", {}, scenarioForm(() => present))),
      area.element);
    return {
      update(context) {
        present = context;
        area.show((own) => answer(context, own), context.work.signal);
      },
      remove: area.remove,
    };
  },
};
