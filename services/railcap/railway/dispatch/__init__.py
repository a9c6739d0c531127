"""The dispatcher: when everything happens once trains are late, or have no timetable yet.

It chooses the order of the trains on each resource, and the times follow from those orders. It starts from
a safe order of all events. On single track it lets a train go out of turn only as far as a place where it
stands in nobody's way, so what is left of the safe order can always be carried out. See docs/dispatching.md.
"""

from railcap.railway.dispatch.checking import new_conflicts
from railcap.railway.dispatch.day import Day, dispatch, resolve
from railcap.railway.dispatch.graph import EventGraph, event_graph
from railcap.railway.dispatch.operation import Operation, operation_of
from railcap.railway.dispatch.ranking import Ranking, ranking_of
from railcap.railway.dispatch.records import CONNECTION, COUPLING, TURN_ROUND

__all__ = [
    "CONNECTION",
    "COUPLING",
    "TURN_ROUND",
    "Day",
    "EventGraph",
    "Operation",
    "Ranking",
    "dispatch",
    "event_graph",
    "new_conflicts",
    "operation_of",
    "ranking_of",
    "resolve",
]
