"""Line sections as a planner sees them: in a list, or frozen in the study's own table."""

import dataclasses
from collections.abc import Sequence
from itertools import pairwise

from railcap.railway.network import compile_network
from railcap_contracts.capacity import Point, Section
from railcap_contracts.results import NamedSection
from railcap_contracts.study import Study
from railcap_contracts.tables import SECTIONS


def name_sections(study: Study, sections: Sequence[Section]) -> tuple[NamedSection, ...]:
    names = {id: name or id for id, name in zip(study.points["id"], study.points["name"], strict=True)}
    links = list(zip(study.links["from"], study.links["to"], study.links["length_km"], strict=True))
    length_km = {(to, from_): km for from_, to, km in links} | {(from_, to): km for from_, to, km in links}
    return tuple(
        NamedSection(
            **dict(section),
            from_=section.points[0],
            to=section.points[-1],
            from_name=names[section.points[0]],
            to_name=names[section.points[-1]],
            length_km=round(sum(length_km[link] for link in pairwise(section.points)), 3),
        )
        for section in sections
    )


def list_points(study: Study) -> tuple[Point, ...]:
    network = compile_network(study)
    return tuple(network.describe(point) for _, point in sorted(network.point_index.items()))


def freeze_sections(study: Study, sections: Sequence[Section]) -> Study:
    """The study with these sections given. The second point of each tells it from others between its ends."""
    ends = {"from": 0, "to": -1, "via": 1}
    rows = {column: [section.points[at] for section in sections] for column, at in ends.items()}
    return dataclasses.replace(study, sections=SECTIONS.frame(rows))
