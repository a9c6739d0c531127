// What the figures rest on: assumptions, notes, conflicts, provenance, and the study's versions.
import { addressWith } from "../address.js";
import { element, facts, fill, list } from "../dom.js";
import { empty } from "../states.js";
import { assumptionList, conflictTable } from "../statement.js";
import { sortableTable } from "../table.js";
import { count, moment, number, serviceDay } from "../words.js";
import { uploadForm } from "./upload.js";

const card = (title, ...content) => element("section.card", {}, element("h2", {}, title), ...content);

function provenance(study, origin) {
  const { name, title, version } = origin.rules;
  return facts("origin", [
    ["Study", `${origin.study}, version ${study.revision} (${origin.version})`],
    ["Read from", study.sources.join(", ")],
    origin.date && ["Service day", serviceDay(origin.date)],
    ["Size", [count(study.trains, "train"), count(study.points, "point"), count(study.links, "link")].join(", ")],
    ["Rules", `${name} (${title}), version ${version}, from ${origin.rules_package}`],
    ["Method", `UIC 406 compression, by railcap ${origin.railcap_version}`],
  ]);
}

const history = (versions) => sortableTable({
  label: "Versions",
  rows: versions,
  sort: "-version",
  pageSize: 10,
  columns: [
    {
      key: "version",
      title: "Version",
      value: (each) => each.revision,
      cell: (each) => element("a", { href: addressWith({ version: each.revision }, "map") }, `Version ${each.revision}`),
    },
    { key: "stored", title: "Stored", value: (each) => each.stored, cell: (each) => moment(each.stored) },
    { key: "trains", title: "Trains", numeric: true, value: (each) => each.trains, cell: (each) => number(each.trains) },
    { key: "changed", title: "Changed", value: (each) => (each.revision > 1 ? each.changed.join(", ") : "") },
  ],
});

export const study = {
  id: "study",
  title: "Study",
  create(host) {
    let form = null; // Kept, so that a version that arrives meanwhile does not clear it.
    return {
      async update({ study: shown, versions, ruleSets, get }) {
        const { assumptions, notes, conflicts, provenance: origin } = await get("capacity");
        form ??= uploadForm({ ruleSets, study: versions.at(-1) });
        form.follow(versions.at(-1));
        fill(host,
          element("div", {},
            card("What was assumed", assumptions.length ? assumptionList(assumptions) : empty("Nothing: the study gives every value.")),
            notes.length > 0 && card("Notes", list(notes)),
            card(`${count(conflicts.length, "conflict")} in the timetable`, conflicts.length > 0 && conflictTable(conflicts, 15))),
          element("div", {},
            card("Where this came from", provenance(shown, origin)),
            card("Versions", history(versions)),
            card("New version", form)));
      },
    };
  },
};
