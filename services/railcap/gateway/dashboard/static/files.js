// Saving a result as a file.
import { fetchDone } from "./api.js";
import { byId, element } from "./dom.js";
import { withProgress } from "./states.js";

/** In place of a link's click, which would save the job's state if the result is not ready. */
export function saveAs(event, url, name) {
  event.preventDefault();
  withProgress(byId("notice"), async (work) => {
    const href = URL.createObjectURL(await (await fetchDone(url, work)).blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, { text: `Preparing ${name}` });
}
