"""Line sections as GeoJSON (RFC 7946), with flat properties that a GIS can style by."""

from collections.abc import Iterable
from typing import Literal

from railcap.gateway.formats.tables import columns_of
from railcap_contracts.base import Contract
from railcap_contracts.results import Provenance, SectionList, Statement

Course = tuple[str, ...]
Properties = dict[str, bool | int | float | str | None]

_OF_THE_SECTION = {"from", "to", "from_name", "to_name", "points", "both_ways", "tracks", "length_km", "rank"}


class LineString(Contract):
    type: Literal["LineString"] = "LineString"
    coordinates: list[tuple[float, float]]
    """Longitude and latitude, in running order."""


class Feature(Contract):
    type: Literal["Feature"] = "Feature"
    id: int
    geometry: LineString | None
    """Null where fewer than two of the section's points have coordinates."""
    properties: Properties


class FeatureCollection(Contract):
    """Line sections as GeoJSON."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    provenance: Provenance
    features: list[Feature]


def capacity_features(statement: Statement) -> FeatureCollection:
    """One for each section and direction, with its periods side by side: `peak_level`, `day_level`."""
    sections: dict[Course, Properties] = {}
    for figure, row in zip(statement.sections, _rows(statement), strict=True):
        period = row.pop("period")
        named = {key if key in _OF_THE_SECTION else f"{period}_{key}": value for key, value in row.items()}
        sections.setdefault(figure.points, {}).update(named)
    return _collection(sections.items(), statement)


def section_features(found: SectionList) -> FeatureCollection:
    return _collection(zip((section.points for section in found.sections), _rows(found), strict=True), found)


def _rows(result: Statement | SectionList) -> list[Properties]:
    columns = {name: column.flat() for name, column in columns_of(result, "sections").items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _collection(
    sections: Iterable[tuple[Course, Properties]], result: Statement | SectionList
) -> FeatureCollection:
    places = {p.id: (p.lon, p.lat) for p in result.points if p.lon is not None and p.lat is not None}
    features = []
    for number, (course, properties) in enumerate(sections, 1):
        line = [places[point] for point in course if point in places]
        geometry = LineString(coordinates=line) if len(line) > 1 else None
        features.append(Feature(id=number, geometry=geometry, properties=properties))
    return FeatureCollection(provenance=result.provenance, features=features)
