"""Courses: what gets a figure. That is one direction of a line section, or both where they share a track."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from railcap.railway.network import Network
from railcap_contracts.capacity import Section


@dataclass(frozen=True, eq=False)
class Course:
    section: int
    points: list[int]
    arcs: list[int]
    km: list[float]
    """Of each point."""
    both_ways: bool
    multiple_track: bool


def lay_out_courses(network: Network, sections: Sequence[Section]) -> list[Course]:
    length_km, single, tracks = network.length_km.tolist(), network.single_track, network.line_tracks.tolist()
    courses = []
    for index, section in enumerate(sections):
        there = [network.point_index[point] for point in section.points]
        for points in (there, there[::-1]):
            arcs = [network.arcs_from[start][end] for start, end in pairwise(points)]
            links = [arc // 2 for arc in arcs]
            both_ways = not section.one_way and any(single[link] for link in links)
            km = list(accumulate((length_km[link] for link in links), initial=0.0))
            courses.append(
                Course(index, points, arcs, km, both_ways, any(tracks[link] > 2 for link in links))
            )
            if both_ways or section.one_way:
                break
    return courses
