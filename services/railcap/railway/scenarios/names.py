"""From the names that a planner writes to points and ways."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from railcap.railway.network import Network
from railcap.railway.routing import Router
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, did_you_mean


@dataclass(frozen=True, eq=False)
class Way:
    network: Network
    arcs: list[int]

    @cached_property
    def links(self) -> list[int]:
        return [arc // 2 for arc in self.arcs]

    @cached_property
    def points(self) -> list[int]:
        return [int(self.network.arc_from[self.arcs[0]]), *self.network.arc_to[self.arcs].tolist()]

    @cached_property
    def ids(self) -> list[str]:
        return [self.network.point_ids[point] for point in self.points]

    @cached_property
    def km(self) -> list[float]:
        """Of each point."""
        return [round(km, 6) for km in accumulate(self.network.length_km[self.links].tolist(), initial=0.0)]

    def __str__(self) -> str:
        return f"{self.network.names[self.points[0]]} – {self.network.names[self.points[-1]]}"


def find_point(network: Network, text: str) -> int:
    """By id, else by name, else by either in any letter case."""
    if text in network.point_index:
        return network.point_index[text]
    spellings = list(zip(network.point_ids, network.names, strict=True))
    found = [point for point, (_, name) in enumerate(spellings) if name == text] or [
        point for point, both in enumerate(spellings) if text.casefold() in map(str.casefold, both)
    ]
    if len(found) > 1:
        ids = ", ".join(repr(network.point_ids[point]) for point in found)
        raise InputError(f"several points are called {text!r}; use one of the ids {ids}")
    if not found:
        raise InputError(f"there is no point {text!r}{_hint(text, network)}")
    return found[0]


def _hint(text: str, network: Network) -> str:
    longer = sorted((name for name in network.names if text.casefold() in name.casefold()), key=len)
    nearest = did_you_mean(text, [*network.point_ids, *network.names])
    return f"; did you mean {longer[0]!r}?" if longer and len(text) > 3 else nearest


def find_points(network: Network, texts: Iterable[str]) -> list[int]:
    findings, points = Findings(), []
    for text in texts:
        with findings.gathering():
            points.append(find_point(network, text))
    findings.raise_faults()
    return points


def find_way(network: Network, start: str, end: str, via: str | None = None) -> Way:
    points = find_points(network, [start, end] if via is None else [start, via, end])
    if points[0] == points[-1]:
        raise InputError(f"from and to are both {start!r}; name the two ends")
    router, arcs = Router(network), []
    for here, there in pairwise(dict.fromkeys(points)):
        if (way := router.way(here, there)) is None:
            raise InputError(f"the links give no way from {network.names[here]} to {network.names[there]}")
        arcs += way
    if len({arc // 2 for arc in arcs}) < len(arcs):
        raise InputError(f"{via!r} does not lie between {start!r} and {end!r}")
    return Way(network, arcs)


def refuse(causes: Mapping[str, object]) -> None:
    """Raise the causes whose condition holds."""
    if faults := [Fault(cause=cause) for cause, wrong in causes.items() if wrong]:
        raise InputError(faults)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
