// The first page: the studies there are, and the form for a new one.
import { addressOf } from "../address.js";
import { getJson, getRuleSets } from "../api.js";
import { element, fill } from "../dom.js";
import { empty } from "../states.js";
import { moment, studyFacts } from "../words.js";
import { uploadForm } from "./upload.js";

const card = (study) => element("li", {}, element("a", { href: addressOf(study.study, "map") },
  element("b", {}, study.title || study.study),
  element("span", {}, studyFacts(study)),
  element("span.muted", {}, `${study.study} · version ${study.revision} · ${moment(study.stored)}`)));

export const home = {
  id: "home",
  create(host) {
    const studies = new Map();
    const listing = element("div");

    function studyChanged(...versions) {
      for (const each of versions) if (each.revision > (studies.get(each.study)?.revision ?? 0)) studies.set(each.study, each);
      const newestFirst = [...studies.values()].sort((a, b) => new Date(b.stored) - new Date(a.stored));
      fill(listing, studies.size
        ? element("ul.studies", {}, newestFirst.map(card))
        : empty("There are no studies yet. Drop in a timetable, or load the example."));
    }

    return {
      studyChanged,
      async update({ work }) {
        const [found, ruleSets] = await Promise.all([getJson("/api/v1/studies", work), getRuleSets(work)]);
        studyChanged(...found.studies);
        fill(host,
          element("header", {},
            element("h1", {}, "How full is the railway?"),
            element("p", {}, "Give railcap the timetable you already have. It cuts the network into line sections, " +
              "compresses each by UIC 406, and shows what fills it.")),
          element("section.card", {}, element("h2", {}, "New study"), uploadForm({ ruleSets, taken: (name) => studies.has(name) })),
          element("section", {}, element("h2", {}, "Studies"), listing));
      },
    };
  },
};
