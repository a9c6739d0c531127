// A study's views, in the order of their tabs. A new capability adds its own here.
//
// A view is { id, title, create(host) }. `create` returns { update(context), remove() }: `update` is awaited
// whenever the address or the study changes, and `remove`, if there is one, is called when the view is left.
import { compare } from "./compare.js";
import { map } from "./map.js";
import { study } from "./study.js";
import { table } from "./table.js";

export const VIEWS = [map, table, compare, study];
