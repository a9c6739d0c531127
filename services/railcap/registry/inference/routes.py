"""Expresses that follow their own line, where that is not the shortest way."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd

from railcap.railway.arrays import opens_run
from railcap.railway.network import compile_network
from railcap.railway.routing import Router
from railcap.registry.inference.listed import Listed, shortest_part
from railcap.registry.inference.rows import with_passing_rows
from railcap_contracts.study import Study

MOST_LINE_DETOUR = 1.3
"""The way of a line's stopping trains may be this many times as long as the shortest."""


def with_routes_of_lines(study: Study, listed: Listed) -> Study:
    """List the points that a train passes, where the trains of its line that do stop take another way."""
    network = compile_network(study)
    way = cache(Router(network).way)
    line = pd.factorize(study.timetable["line"])[0][listed.row]
    patterns = _patterns_by_line(listed, line.tolist())

    def length_km(start: int, end: int) -> float:
        return float(sum(network.length_km[arc // 2] for arc in way(start, end) or ()))

    @cache
    def passed(line: int, start: int, end: int) -> list[tuple[int, float]]:
        """The points to add, each with its share of the distance."""
        if not (shown := _shown_ways(patterns[line], start, end)):
            return []
        shortest = {network.arc_to[arc] for arc in way(start, end) or ()}
        if any(shortest.issuperset(points[1:]) for points in shown):
            return []
        points = max(shown, key=lambda points: (shown[points], len(points)))
        *along_km, total_km = accumulate(length_km(*ends) for ends in pairwise(points))
        if total_km > MOST_LINE_DETOUR * length_km(start, end):
            return []
        return [(point, km / total_km) for point, km in zip(points[1:-1], along_km, strict=True)]

    size = len(network.point_ids)
    ends = listed.point[listed.hops] * size + listed.point[listed.hops + 1]
    hops = listed.hops[~np.isin(ends, network.arc_from * size + network.arc_to)]
    keys = zip(line[hops].tolist(), listed.point[hops].tolist(), listed.point[hops + 1].tolist(), strict=True)
    added = [(hop, *each) for hop, key in zip(hops.tolist(), keys, strict=True) for each in passed(*key)]
    if not added:
        return study
    hop, point, share = map(np.array, zip(*added, strict=True))
    time_s = np.rint(listed.departure_s[hop] + share * (listed.arrival_s[hop + 1] - listed.departure_s[hop]))
    return replace(study, timetable=with_passing_rows(study, listed.row[hop], point, time_s, time_s))


def _patterns_by_line(listed: Listed, line: list[int]) -> dict[int, Counter[tuple[int, ...]]]:
    points, starts = listed.point.tolist(), np.flatnonzero(opens_run(listed.train)).tolist()
    patterns: dict[int, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for start, end in pairwise([*starts, len(points)]):
        patterns[line[start]][tuple(points[start:end])] += 1
    return patterns


def _shown_ways(patterns: Counter[tuple[int, ...]], start: int, end: int) -> Counter[tuple[int, ...]]:
    """Trains in either direction, by the points that they list from one to another, if any between."""
    shown: Counter[tuple[int, ...]] = Counter()
    for pattern, trains in patterns.items():
        if start in pattern and end in pattern and len(part := shortest_part(pattern, start, end)) > 2:
            shown[part] += trains
    return shown
