"""The routes of a station or junction, and which of them exclude each other (Landex 4.4).

Two routes conflict where they use the same element. Routes are numbered by name within their point, so the
order of the study's rows has no say.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.network import Network
from railcap_contracts.study import Study


@dataclass(frozen=True)
class Route:
    name: str
    origin: int
    destination: int
    """The neighbours that it comes from and leads to; NONE for an end within the point."""
    track: str
    elements: frozenset[str]
    occupation_s: int
    occupation_given: bool
    marked: bool
    """The study says that some of its values are guesses."""

    @property
    def through(self) -> bool:
        return self.origin != NONE and self.destination != NONE

    @property
    def internal(self) -> bool:
        """It serves only for shunting."""
        return self.origin == NONE and self.destination == NONE


@dataclass(frozen=True, eq=False)
class RouteTable:
    """One point's routes. A matrix has the first route in its rows, and the one set after it in columns."""

    routes: tuple[Route, ...]
    conflicts: Flags
    possible: Flags
    """The second can follow the first at all."""
    headway_s: Ints
    """From the start of one move to that of the next; 0 where they do not conflict or cannot follow."""

    @cached_property
    def index(self) -> dict[str, int]:
        return {route.name: number for number, route in enumerate(self.routes)}

    @cached_property
    def hold_s(self) -> Ints:
        """Per route: how long it excludes every route that it conflicts with."""
        return np.array(
            [
                min(row[row > 0].tolist(), default=route.occupation_s)
                for route, row in zip(self.routes, self.headway_s, strict=True)
            ],
            dtype=np.int64,
        )

    @cached_property
    def element_groups(self) -> list[tuple[list[str], frozenset[int]]]:
        """The elements that the same routes use, with those routes; the most used first."""
        users: dict[str, set[int]] = defaultdict(set)
        for number, route in enumerate(self.routes):
            for element in route.elements:
                users[element].add(number)
        groups: dict[frozenset[int], list[str]] = defaultdict(list)
        for element in sorted(users):
            groups[frozenset(users[element])].append(element)
        return [(groups[routes], routes) for routes in sorted(groups, key=lambda routes: -len(routes))]


def compile_route_tables(study: Study, network: Network) -> dict[int, RouteTable]:
    """By point, for the points that have routes."""
    routes: dict[int, list[Route]] = defaultdict(list)
    for row in study.routes.sort_values(["point", "route"]).to_dict("records"):
        point, given = network.point_index[row["point"]], not pd.isna(row["occupation_s"])
        routes[point].append(
            Route(
                name=row["route"],
                origin=network.point_index[row["from"]] if row["from"] else NONE,
                destination=network.point_index[row["to"]] if row["to"] else NONE,
                track=row["track"],
                elements=frozenset(row["elements"].split()),
                occupation_s=int(row["occupation_s"] if given else network.point_clearing_s[point]),
                occupation_given=given,
                marked=bool(row["assumed"]),
            )
        )
    headways = defaultdict(list)
    for row in study.route_headways.to_dict("records"):
        headways[network.point_index[row["point"]]].append(row)
    return {point: _table(tuple(own), headways[point]) for point, own in routes.items()}


def _table(routes: tuple[Route, ...], headways: list[dict[Any, Any]]) -> RouteTable:
    conflicts = np.array([[bool(one.elements & other.elements) for other in routes] for one in routes])
    headway_s = conflicts * np.array([[route.occupation_s] for route in routes], dtype=np.int64)
    table = RouteTable(routes, conflicts, np.ones_like(conflicts), headway_s)
    for row in headways:
        pair = table.index[row["first"]], table.index[row["second"]]
        if not pd.isna(row["possible"]) and not row["possible"]:
            table.possible[pair], headway_s[pair] = False, 0
        elif not pd.isna(row["headway_s"]):
            headway_s[pair] = row["headway_s"]
    return table
