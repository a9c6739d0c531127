// The choice of dispatching rule, with those that plugins add.
import { getJson } from "../api.js";

export async function dispatchField(work) {
  const { plugins } = await getJson("/api/v1/plugins", work);
  const options = plugins.filter((each) => each.dispatch_rule).map(({ dispatch_rule: { name } }) => [name, name]);
  return { name: "dispatch", title: "Dispatching", options, otherwise: "priority" };
}
