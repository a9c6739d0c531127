"""Other signals, tracks and headways."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from railcap.railway.network import Kind, Network, Signalling, compile_network
from railcap.railway.scenarios.frames import assign, both_ways, joined, on_arcs
from railcap.railway.scenarios.names import Way, count, find_point, find_way, refuse
from railcap_contracts.scenario import AddSignals, ChangeLine, ChangePoint
from railcap_contracts.study import Study
from railcap_contracts.tables import SIGNALS


def add_signals(study: Study, change: AddSignals) -> tuple[Study, str]:
    way = find_way(compile_network(study), change.from_, change.to, change.via)
    refuse({f"km {km:g} is beyond {way}, which is {way.km[-1]:g} km": km >= way.km[-1] for km in change.km})
    done, signalled = [], set(way.links if change.blocks else ())
    if change.blocks:
        study = replace(
            _without_signals(study, way), links=assign(study.links, way.links, blocks=change.blocks)
        )
        done.append(f"{count(change.blocks, 'block')} on each link")

    network, rows = compile_network(study), []
    for arc, (start, end), (from_km, to_km) in zip(
        way.arcs, pairwise(way.ids), pairwise(way.km), strict=True
    ):
        if added := [round(km - from_km, 6) for km in change.km if from_km <= km < to_km]:
            signalled.add(arc // 2)
            rows += [{"from": start, "to": end, "km": km} for km in (*equal_blocks_km(network, arc), *added)]
    if change.km:
        signals = joined(SIGNALS, study.signals, rows).drop_duplicates(["from", "to", "km"])
        study = replace(study, signals=signals)
        done.append(
            f"{count(len(set(change.km)), 'more signal')} facing trains to {network.names[way.points[-1]]}"
        )

    # Moving block takes no notice of signals.
    moving = [link for link in signalled if network.signalling[2 * link] == Signalling.MOVING]
    switched = sorted(signalled) if change.signalling else moving
    study = replace(study, links=assign(study.links, switched, signalling=change.signalling or "cab"))
    system = f", with {change.signalling or 'cab'} signalling" if switched else ""
    return study, f"{way} has {' and '.join(done)}{system}"


def equal_blocks_km(network: Network, arc: int) -> list[float]:
    """Where an arc's signals stand if it has `blocks` and none are listed, which would replace them."""
    blocks = 0 if arc in network.signals else int(network.blocks[arc // 2])
    return [round(float(network.length_km[arc // 2]) * block / blocks, 6) for block in range(blocks)]


def change_line(study: Study, change: ChangeLine) -> tuple[Study, str]:
    network, done = compile_network(study), []
    way = find_way(network, change.from_, change.to, change.via)
    if change.tracks:
        study = with_tracks(study, way.links, [change.tracks] * len(way.links))
        done.append(count(change.tracks, "track"))
    if there_s := change.headway_s:
        back_s, forward = change.headway_back_s or there_s, np.array(way.arcs) % 2 == 0
        links = assign(
            study.links,
            way.links,
            headway_s=np.where(forward, there_s, back_s),
            headway_back_s=np.where(network.one_way[way.links], np.nan, np.where(forward, back_s, there_s)),
            blocks=math.nan,
            signalling="",
        )
        study = replace(_without_signals(study, way), links=links)
        had_blocks = (network.signalling.reshape(-1, 2)[way.links] != Signalling.HEADWAY).any()
        back = f" ({back_s} s back)" if back_s != there_s else ""
        done.append(f"a headway of {there_s} s{back}{' in place of its blocks' if had_blocks else ''}")
    if change.clearing_s is not None:
        study = replace(study, links=assign(study.links, way.links, clearing_s=change.clearing_s))
        done.append(f"{change.clearing_s} s between opposing trains")
    return study, f"{way} has {' and '.join(done)}"


def with_tracks(study: Study, links: list[int], tracks: list[int]) -> Study:
    """A halt has only the line's tracks, so a number given for one goes."""
    ends = study.links.iloc[links][["from", "to"]].to_numpy().ravel()
    halts = study.points["id"].isin(ends) & (study.points["kind"] == "halt")
    return replace(
        study,
        links=assign(study.links, links, tracks=tracks),
        points=assign(study.points, halts, tracks=math.nan),
    )


def change_point(study: Study, change: ChangePoint) -> tuple[Study, str]:
    network, points, done = compile_network(study), study.points, []
    point = find_point(network, change.at)
    if change.tracks:
        kind, name = Kind(network.kind[point]).name.lower(), network.names[point]
        refuse({f"{name} is a {kind}, with only the line's tracks; use add_loop": kind != "station"})
        points = assign(points, [point], tracks=change.tracks)
        done.append(count(change.tracks, "track"))
    if change.crossover is not None:
        points = assign(points, [point], crossover=change.crossover)
        done.append("a crossover" if change.crossover else "no crossover")
    return replace(study, points=points), f"{network.names[point]} has {' and '.join(done)}"


def _without_signals(study: Study, way: Way) -> Study:
    return replace(study, signals=study.signals[~on_arcs(study.signals, both_ways(pairwise(way.ids)))])
