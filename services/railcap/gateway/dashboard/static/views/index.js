// A study's views, in the order of their tabs. A new capability adds its own here.
//
// A view is { id, title, create(host) }. `create` returns { update(context), remove() }: `update` is awaited
// whenever the address or the study changes, and `remove`, if there is one, is called when the view is left.
// `ignores` names the controls of the bar that do not apply to it. analysis.js makes a view from a form and its answer.
import { balance } from "./balance.js";
import { closure } from "./closure.js";
import { compare } from "./compare.js";
import { history } from "./history.js";
import { map } from "./map.js";
import { orders } from "./orders.js";
import { paths } from "./paths.js";
import { running } from "./running.js";
import { scenario } from "./scenario.js";
import { stations } from "./stations.js";
import { study } from "./study.js";
import { table } from "./table.js";

export const VIEWS = [map, table, balance, stations, orders, paths, running, closure, scenario, compare, history, study];
