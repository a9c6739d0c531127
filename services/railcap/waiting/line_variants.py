"""Variants of a line from a few parameters (Sipilä 7.6), such as `loops=6,double=25`.

Stations are only ever added, and no time of the plan changes, so every variant has the same unhindered runs.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from railcap.railway.arrays import NONE
from railcap.railway.network import Kind, Network, compile_network
from railcap.railway.scenarios.calls import unused_id
from railcap.railway.scenarios.frames import assign
from railcap.railway.scenarios.lines import with_tracks
from railcap.railway.scenarios.loops import add_loop
from railcap.railway.scenarios.names import count
from railcap.railway.scenarios.routes import drop_outdated_routes
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.scenario import AddLoop
from railcap_contracts.study import Study
from railcap_contracts.tables import SIGNALS

MOST_LOOPS = 200
_ENTRIES = {"parallel": 1.0, "single": 0.0}
_RANGES = {"loops": (1, 1000), "double": (0, 100), "tracks": (2, 200), "blocks": (0.1, 100)}
_NEAR_SHARE = 0.2
"""A halt this near to where a loop is wanted, as a share of the spacing, gets the loop."""


def parse_variant(text: str) -> dict[str, float]:
    values: dict[str, float] = {}
    for part in text.split(","):
        key, _, value = (each.strip() for each in part.partition("="))
        if key not in _CHANGES:
            hint = did_you_mean(key, _CHANGES) or f"; the keys are {', '.join(_CHANGES)}, as in loops=6"
            raise InputError(f"the variant {text!r} has no key {key!r}{hint}")
        if key in values:
            raise InputError(f"the variant {text!r} gives {key} twice")
        if (number := _number(key, value)) is None:
            wanted = "parallel or single"
            if key in _RANGES:
                wanted = "a {}number from {} to {}".format("whole " * (key == "tracks"), *_RANGES[key])
            raise InputError(f"in the variant {text!r}, {key} must be {wanted}")
        values[key] = number
    return values


def _number(key: str, value: str) -> float | None:
    if key == "entry":
        return _ENTRIES.get(value)
    try:
        number = float(value)
    except ValueError:
        return None
    least, most = _RANGES[key]
    return number if least <= number <= most and (key != "tracks" or number.is_integer()) else None


def line_variant(study: Study, text: str) -> tuple[Study, str]:
    """The changed study, and what was done."""
    before, values, done = study, parse_variant(text), []
    for key, change in _CHANGES.items():
        if key in values:
            study, said = change(study, values[key])
            done.append(said)
    study, outdated = drop_outdated_routes(before, study)
    return study, "; ".join([*done, *([f"no routes at {', '.join(outdated)}"] if outdated else [])])


def single_stretches(network: Network) -> Iterator[list[int]]:
    """The arcs of each stretch of single track on which no trains can cross."""
    crosses = (network.kind == Kind.STATION) & (network.given_tracks != 1)
    single = network.single_track.repeat(2)
    goes_on = (network.next_arc != NONE) & single[network.next_arc] & ~crosses[network.arc_to]
    seen = np.zeros(len(network.tracks), dtype=bool)
    for arc in np.flatnonzero(single).tolist():
        if not goes_on[arc ^ 1] and not seen[arc // 2]:
            arcs = [arc]
            while goes_on[arcs[-1]]:
                arcs.append(int(network.next_arc[arcs[-1]]))
            seen[np.array(arcs) // 2] = True
            yield arcs


def _with_double_track(study: Study, share_pct: float) -> tuple[Study, str]:
    """The longest stretches come first, as they limit the line. So a greater share includes a smaller."""
    network = compile_network(study)
    stretches = [[arc // 2 for arc in arcs] for arcs in single_stretches(network)]
    length_km = network.length_km
    lacking_km = share_pct / 100 * length_km.sum() - length_km[~network.single_track].sum()
    doubled = []
    for links in sorted(stretches, key=lambda links: -length_km[links].sum()):
        if lacking_km < length_km[links].sum() / 2:
            break
        doubled += links
        lacking_km -= length_km[links].sum()
    study = with_tracks(study, doubled, [2] * len(doubled)) if doubled else study
    return study, f"{length_km[doubled].sum():.1f} km doubled"


def _with_loops(study: Study, spacing_km: float) -> tuple[Study, str]:
    network = compile_network(study)
    wanted = [
        place for arcs in single_stretches(network) for place in _loop_places(network, arcs, spacing_km)
    ]
    if len(wanted) > MOST_LOOPS:
        raise InputError(f"loops={spacing_km:g} needs {len(wanted):,} loops; {MOST_LOOPS} is the most")
    taken = {*network.point_ids, *network.names}
    divided: dict[int, tuple[str, float]] = {}
    for place in wanted:
        if isinstance(place, int):
            points = assign(study.points, [place], kind="station", tracks=2, crossover=True)
            study = replace(study, points=points)
            continue
        arc, km = place
        start, end = (network.point_ids[ends[arc]] for ends in (network.arc_from, network.arc_to))
        # A link that has got a loop already goes on from that one.
        near, near_km = divided.get(arc, (start, 0.0))
        name = unused_id(f"{network.names[network.arc_from[arc]]} +{km:.1f} km", taken)
        study, _ = add_loop(study, AddLoop(at=name, from_=near, to=end, km=km - near_km, tracks=2))
        divided[arc] = name, km
    return study, f"{count(len(wanted), 'loop')} added"


def _loop_places(network: Network, arcs: list[int], spacing_km: float) -> Iterator[int | tuple[int, float]]:
    """Evenly along a stretch: each a point that is there, or an arc and the distance along it."""
    points_km = np.array(list(accumulate(network.length_km[np.array(arcs) // 2], initial=0.0)))
    parts = math.ceil(round(points_km[-1] / spacing_km, 6))
    for km in (points_km[-1] * part / parts for part in range(1, parts)):
        nearest = int(np.abs(points_km - km).argmin())
        if abs(points_km[nearest] - km) <= _NEAR_SHARE * points_km[-1] / parts:
            yield int(network.arc_from[arcs[nearest]])
        else:
            within = int(np.searchsorted(points_km, km)) - 1
            yield arcs[within], float(km - points_km[within])


def _with_station_tracks(study: Study, tracks: float) -> tuple[Study, str]:
    network = compile_network(study)
    present = np.where(network.given_tracks > 0, network.given_tracks, network.widest_link + 1)
    small = np.flatnonzero((network.kind == Kind.STATION) & (present < tracks))
    points = assign(study.points, small, tracks=tracks)
    return replace(study, points=points), f"{count(len(small), 'station')} widened to {tracks:g} tracks"


def _with_blocks(study: Study, length_km: float) -> tuple[Study, str]:
    blocks = np.minimum(np.ceil((study.links["length_km"].to_numpy() / length_km).round(6)), 1000)
    links = assign(study.links, np.arange(len(blocks)), blocks=blocks)
    links = assign(links, links["signalling"] == "moving", signalling="cab")
    said = f"{count(int(blocks.sum()), 'block')} each way"
    if not compile_network(study).signalled.all():
        said += ", in place of flat headways. Those leave out the approach, so compare with other blocks"
    return replace(study, links=links, signals=SIGNALS.frame()), said


def _with_entry(study: Study, parallel: float) -> tuple[Study, str]:
    network = compile_network(study)
    on_single_track = np.isin(np.arange(len(network.kind)), network.arc_from[network.single_track.repeat(2)])
    other = (network.kind == Kind.STATION) & (network.parallel_entry != bool(parallel))
    other &= on_single_track | bool(parallel)
    points = assign(study.points, other, parallel_entry=bool(parallel))
    said = f"parallel entry {'added' if parallel else 'taken away'} at {count(int(other.sum()), 'station')}"
    return replace(study, points=points), said


_CHANGES: dict[str, Callable[[Study, float], tuple[Study, str]]] = {
    "double": _with_double_track,
    "loops": _with_loops,
    "tracks": _with_station_tracks,
    "blocks": _with_blocks,
    "entry": _with_entry,
}
"""In the order that they are made, so that no loop is built where the track is then doubled."""
