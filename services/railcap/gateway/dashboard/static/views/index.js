// A study's views, in the order of their groups and tabs. A new capability adds its own here.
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
import { views as delays } from "./delays.js";
import { views as simulation } from "./simulation.js";
import { views as followup } from "./followup.js";
import { views as passengers } from "./passengers.js";
import { views as advice } from "./advice.js";
import { views as waiting } from "./waiting.js";
import { views as investment } from "./investment.js";

const GROUPS = {
  Capacity: [map, table, balance, stations, orders, running],
  Changes: [scenario, paths, closure, compare, history],
  Delays: [...delays, ...simulation],
  Passengers: [...passengers, ...advice],
  Waiting: [...waiting, ...investment],
  "Follow-up": followup,
  Study: [study],
};

export const VIEWS = Object.entries(GROUPS).flatMap(([group, views]) => views.map((view) => ({ ...view, group })));
