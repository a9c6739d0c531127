// What the views of analyses share: a form that writes the address, and under it the answer to that address.
import { addressWith, go } from "./address.js";
import { studyUrl } from "./api.js";
import { element, fill } from "./dom.js";
import { drawChart } from "./charts.js";
import { saveAs } from "./files.js";
import { questionForm, toSend, valuesOf } from "./form.js";
import { withProgress } from "./states.js";

/** A place for answers, with its own progress and failure, so that the form above it stays. */
export function answerArea() {
  const [state, content] = [element("div"), element("div.cards")];
  const host = element("div.answer", {}, state, content);
  let charts = [];
  let turn = Promise.resolve();
  const clear = () => charts.splice(0).forEach((chart) => chart.remove());

  /** `make({ work, chart })` gives the content. `chart(figure)` is an element that will hold the figure. */
  async function show(make, signal) {
    host.ariaBusy = "true";
    const succeeded = await withProgress(state, async (work) => {
      const wanted = [];
      const chart = (figure) => wanted[wanted.push([element("div"), figure]) - 1][0];
      const made = await make({ work, chart });
      // Plotly must finish one drawing before it starts the next.
      await (turn = turn.catch(() => {}).then(async () => {
        work.signal.throwIfAborted();
        clear();
        fill(content, made);
        for (const [place, figure] of wanted) {
          if (place.isConnected) charts.push(await drawChart(place, figure));
        }
      }));
    }, { signal, retry: () => show(make, signal) });
    if (signal.aborted) return;
    // What is left from before would be taken for the answer to the new question.
    if (!succeeded) fill(content);
    host.ariaBusy = "false";
  }

  return { element: host, show, remove: () => turn.catch(() => {}).then(clear) };
}

export const viewHeader = (heading, about) => element("header", {}, element("h2", {}, heading), element("p", {}, about));

/**
 * `fields(names, context)` describes the form, as form.js says. `answer(page)` gives the content, where `page` is
 * the frame's context with the form's `values`, `chart`, and a `get` that reports its progress here.
 * A list's value is an array. A file's is a File, which `get` and `downloads` send with the question.
 */
export const analysisView = ({ heading, about, fields: describe, action = "Show", answer, ...view }) => ({
  ...view,
  create(host) {
    const [asking, area] = [element("div"), answerArea()];
    let [form, described] = [null, null];
    host.classList.add("analysis");
    fill(host, viewHeader(heading, about), asking, area.element);
    return {
      async update(context) {
        const names = describe && (await context.get("names", { rules: "", window: "" }));
        const fields = describe ? await describe(names, context) : [];
        context.work.signal.throwIfAborted();
        if (described !== (described = JSON.stringify(fields))) {
          form = fields.length > 0 && questionForm(fields, action, (values) => go(addressWith(values)));
          fill(asking, form && element("div.card", {}, form));
        }
        const values = valuesOf(fields, context.params);
        if (form) form.setValues(values);
        area.show(({ work, chart }) => {
          const get = (path, more) => context.get(path, more, work);
          return answer({ ...context, names, values: toSend(fields, values), get, work, chart });
        }, context.work.signal);
      },
      remove: area.remove,
    };
  },
});

/** Links to a result as files. */
export function downloads({ study, question }, path, params = {}) {
  const link = ([format, title]) => {
    const href = studyUrl(study.study, path, { ...question, ...params, format });
    const onclick = (event) => saveAs(event, href, `${study.study}-${path}.${format}`);
    return element("a.button", { href, onclick }, title);
  };
  return element("p.files", {}, "Download this answer", [["xlsx", "Workbook"], ["csv", "CSV"], ["json", "JSON"]].map(link));
}
