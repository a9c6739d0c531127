"""Keeping connections and disturbances true when trains move or go."""

from dataclasses import replace

from railcap.railway.connections import unmade_connections
from railcap.railway.scenarios.names import count
from railcap.railway.train_facts import FREIGHT
from railcap_contracts.study import Study


def train_names(study: Study, *, categories: bool = False) -> set[str]:
    """What a table can call trains by: their ids, services and lines."""
    columns = [study.timetable["train"], study.plan["service"]]
    for frame in (study.timetable, study.plan):
        columns += [frame["line"], frame["category"]] if categories else [frame["line"]]
    names = {name for column in columns for name in column.unique().tolist() if name}
    # Freight is known in any letter case.
    return names | {FREIGHT} if categories and FREIGHT in map(str.casefold, names) else names


def drop_outdated_mentions(study: Study) -> tuple[Study, list[str]]:
    """Leave out the rows that the changed trains no longer fit, and say so."""
    connections, disturbances, notes = study.connections, study.disturbances, []
    if len(connections):
        unmade = [fault.row for fault in unmade_connections(study)]
        named = connections[["feeder", "train"]].isin(train_names(study)).all(axis=1)
        connections = connections[named & ~connections.index.isin(unmade)]
    if len(disturbances):
        disturbances = disturbances[disturbances["group"].isin({"", *train_names(study, categories=True)})]
    if lost := len(study.connections) - len(connections):
        notes.append(f"{count(lost, 'planned connection')} can no longer be made, and no train waits there")
    if lost := len(study.disturbances) - len(disturbances):
        notes.append(f"{count(lost, 'disturbance')} of trains that no longer run left out")
    return replace(study, connections=connections, disturbances=disturbances), notes
