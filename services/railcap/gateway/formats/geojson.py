"""Line sections as GeoJSON (RFC 7946), with flat properties that a GIS can style by."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from railcap.gateway.formats.spreadsheets import flat
from railcap_contracts.base import Contract
from railcap_contracts.capacity import Point
from railcap_contracts.results import Provenance, SectionList, Statement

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
    properties: dict[str, bool | int | float | str | None]


class FeatureCollection(Contract):
    """Line sections as GeoJSON."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    provenance: Provenance
    features: list[Feature]


def capacity_features(statement: Statement) -> FeatureCollection:
    """One for each section and direction, with its periods side by side: `peak_level`, `day_level`."""
    sections: dict[tuple[str, ...], dict[str, Any]] = {}
    for figure in statement.sections:
        row = figure.model_dump(exclude={"period"})
        named = {key if key in _OF_THE_SECTION else f"{figure.period}_{key}": row[key] for key in row}
        sections.setdefault(figure.points, {}).update(named)
    return _collection(sections.values(), statement.points, statement.provenance)


def section_features(found: SectionList) -> FeatureCollection:
    return _collection((section.model_dump() for section in found.sections), found.points, found.provenance)


def _collection(
    rows: Iterable[Mapping[str, Any]], points: Sequence[Point], provenance: Provenance
) -> FeatureCollection:
    places = {p.id: (p.lon, p.lat) for p in points if p.lon is not None and p.lat is not None}
    features = []
    for number, row in enumerate(rows, 1):
        line = [places[point] for point in row["points"] if point in places]
        geometry = LineString(coordinates=line) if len(line) > 1 else None
        features.append(Feature(id=number, geometry=geometry, properties={k: flat(row[k]) for k in row}))
    return FeatureCollection(provenance=provenance, features=features)
