"""Resources: everything that a train can hold."""

from dataclasses import dataclass
from enum import IntEnum
from typing import cast

import numpy as np
from numpy.typing import NDArray

from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.network import Kind, Network
from railcap_contracts.capacity import ResourceKind


class Use(IntEnum):
    ENTRY = 0
    EXIT = 1
    BLOCK = 2
    TRACK = 3
    """A track that both directions share."""
    PLATFORM = 4
    CROSSING = 5
    """Routes cross on the level, or use the same elements."""
    APPROACH = 6
    """The way into a station that has no parallel entry."""
    STAND = 7
    """One station track, for the trains that the timetable puts on it. They hold the PLATFORM too."""

    @property
    def kind(self) -> ResourceKind:
        if self == Use.STAND:
            return "platform"
        return "switch" if self >= Use.CROSSING else cast(ResourceKind, self.name.lower())


@dataclass(frozen=True, eq=False)
class Resources:
    use: Ints
    capacity: Ints
    """How many trains it holds at once."""
    point: Ints
    """NONE for the resources of a link."""
    arc: Ints
    """NONE for the resources of a point."""
    from_m: Floats
    to_m: Floats
    """Along the arc."""
    name: NDArray[np.object_]
    """What the study calls it within its point; else empty."""

    def points(self, resource: int, network: Network) -> tuple[int, ...]:
        """The point where a resource is, or the ends of its link."""
        arc = self.arc[resource]
        ends = (self.point[resource],) if arc == NONE else (network.arc_from[arc], network.arc_to[arc])
        points = list(map(int, ends))
        # A shared track has no direction, so the way that its link is listed has no say.
        return tuple(
            sorted(points, key=network.point_ids.__getitem__) if self.use[resource] == Use.TRACK else points
        )

    def place(self, resource: int, network: Network) -> str:
        """A resource as a planner would name it."""
        points = self.points(resource, network)
        start, end = network.names[points[0]], network.names[points[-1]]
        match Use(self.use[resource]):
            case Use.ENTRY:
                return f"leaving {start} for {end}"
            case Use.EXIT:
                return f"arriving at {end} from {start}"
            case Use.BLOCK:
                km = f"km {self.from_m[resource] / 1000:.2f}–{self.to_m[resource] / 1000:.2f}"
                return f"block {start} → {end}, {km}"
            case Use.TRACK:
                single = network.single_track[self.arc[resource] // 2]
                return f"{'single' if single else 'middle'} track {start} – {end}"
            case Use.PLATFORM:
                return (
                    f"{'station tracks' if network.kind[points[0]] == Kind.STATION else 'track'} at {start}"
                )
            case Use.CROSSING | Use.STAND:
                return f"{self.name[resource] or 'flat crossing'} at {start}"
            case Use.APPROACH:
                return f"entry to {start}"
