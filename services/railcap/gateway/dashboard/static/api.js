// The gateway's routes, with its jobs followed until they end.
import { queryOf } from "./address.js";
import { keptFile } from "./chosen.js";

const POLL_MS = 250;
const WAIT = { Prefer: "wait=1" };

/** A failure with a cause to show: `kind` and `faults` as in the gateway's problem details. */
export class Problem extends Error {
  constructor({ detail, kind, faults = [] }) {
    super(detail);
    Object.assign(this, { kind, faults });
  }
}

/** Parameters that are chosen files stand after a #, and `fetchDone` posts them. */
export function studyUrl(study, path = "", params = {}) {
  const { query = [], files = [] } = Object.groupBy(Object.entries(params), ([, value]) =>
    ([value].flat()[0] instanceof File ? "files" : "query"));
  const [asked, posted] = [query, files].map((pairs) => queryOf(Object.fromEntries(pairs)));
  return `/api/v1/studies/${encodeURIComponent(study)}${path && `/${path}`}${asked}${posted.replace("?", "#")}`;
}

function withFiles(url) {
  const posted = url.split("#")[1];
  if (!posted) return {};
  const body = new FormData();
  for (const [name, key] of new URLSearchParams(posted)) body.append(name, keptFile(key));
  return { method: "POST", body };
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function send(url, options) {
  const response = await fetch(url, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Problem({ kind: "unavailable", detail: "The gateway does not answer. Is railcap still running?" });
  });
  if (response.ok) return response;
  const unexplained = { kind: "internal", detail: `The gateway answered ${response.status} ${response.statusText}.` };
  throw new Problem(await response.json().catch(() => unexplained));
}

async function untilEnded(job, { signal, onJob }) {
  while (job.status === "queued" || job.status === "running") {
    onJob?.(job);
    await pause(POLL_MS);
    job = await (await send(`/api/v1/jobs/${job.id}`, { signal })).json();
  }
  return job;
}

const resultOf = (job, { signal }) => send(`/api/v1/jobs/${job.id}/result`, { signal });

/** `work` is { signal, onJob }: how to abandon it, and who is told of a job's progress. */
export async function fetchDone(url, work = {}) {
  for (;;) {
    const response = await send(url, { signal: work.signal, headers: WAIT, ...withFiles(url) }).catch((error) => {
      if (error.kind !== "cancelled") throw error;
    });
    // For a few seconds the gateway answers with an earlier cancellation, and then it starts afresh.
    if (!response) {
      await pause(4 * POLL_MS);
      continue;
    }
    if (response.status !== 202) return response;
    const job = await untilEnded(await response.json(), work);
    // Asking the first address again would start a cancelled job afresh. This throws its problem.
    if (job.status !== "done") await resultOf(job, work);
  }
}

export async function getJson(url, work = {}) {
  const value = await (await fetchDone(url, work)).json();
  work.signal?.throwIfAborted();
  return value;
}

export async function storeStudy(name, files, params, work) {
  const body = files.length ? new FormData() : undefined;
  for (const file of files) body.append("files", file);
  const options = { method: "PUT", body, signal: work.signal, headers: { Prefer: "respond-async" } };
  let response = await send(studyUrl(name, "", params), options);
  if (response.status === 202) response = await resultOf(await untilEnded(await response.json(), work), work);
  return response.json();
}

/** Stores a study that is made from another, by the scenario in `body` or with the paths that `params` ask for. */
export async function storeVariant(study, path, params, body, { signal }) {
  return (await send(studyUrl(study, path, params), { method: "POST", body, signal })).json();
}

export const cancelJob = (job) => send(`/api/v1/jobs/${job.id}`, { method: "DELETE" });

const REMEMBERED = 24;
const answers = new Map();

/** For an address that names a version by its hash, and so always has the same answer. */
export async function getLasting(url, work) {
  const value = answers.get(url) ?? (await getJson(url, work));
  answers.delete(url);
  answers.set(url, value);
  if (answers.size > REMEMBERED) answers.delete(answers.keys().next().value);
  return value;
}

/** After a restart the gateway may have other plugins, and so other answers. */
export const forgetAnswers = () => answers.clear();

export async function getRuleSets(work) {
  const { plugins } = await getLasting("/api/v1/plugins", work);
  return plugins.filter((plugin) => plugin.rule_set && !plugin.refused).map((plugin) => plugin.rule_set);
}
