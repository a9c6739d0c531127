// All that is shown follows from the address, `#/STUDY/VIEW?PARAMETERS`, so it can be shared and gone back to.

export function readAddress() {
  const [, path, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/);
  const [study, view] = path.split("/").map(decoded);
  return { study, view, params: Object.fromEntries(new URLSearchParams(query)) };
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // Typed by hand, with a bare %.
  }
}

/** Leaves out what is empty, and repeats the name for each item of a list. */
export function queryOf(params) {
  const pairs = Object.entries(params).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  const query = String(new URLSearchParams(pairs.filter(([, value]) => value != null && value !== "")));
  return query && `?${query}`;
}

export const addressOf = (study, view, params = {}) => `#/${encodeURIComponent(study)}/${view}${queryOf(params)}`;

/** The present address with some parameters changed. */
export function addressWith(changes, view) {
  const now = readAddress();
  return addressOf(now.study, view ?? now.view ?? "", { ...now.params, ...changes });
}

/** The parameters that every view shares. */
export const shared = ({ period, window, rules, version }) => ({ period, window, rules, version });

export function go(address) {
  location.hash = address;
}

/** For what changes at every key press: shareable, but no step in the history, and nothing is drawn anew. */
export const note = (changes) => history.replaceState(null, "", addressWith(changes));
