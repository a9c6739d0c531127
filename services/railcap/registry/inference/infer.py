"""The steps from a bare timetable to a study, in order."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.timetable import Timetable
from railcap.registry.inference.bending import bend, changed_hops
from railcap.registry.inference.coupling import find_leaders
from railcap.registry.inference.headways import regular_headways
from railcap.registry.inference.hops import find_hops
from railcap.registry.inference.leeway import Leeway, find_leeway
from railcap.registry.inference.links import find_links
from railcap.registry.inference.listed import Listed, list_calls
from railcap.registry.inference.loops import with_loops
from railcap.registry.inference.notes import describe_times, describe_tracks
from railcap.registry.inference.order import Order, find_order
from railcap.registry.inference.routes import with_routes_of_lines
from railcap.registry.inference.rows import marked, renumbered, with_passing_rows
from railcap.registry.inference.tracks import count_tracks
from railcap_contracts.study import Study
from railcap_contracts.tables import LINKS

CURVE_FACTOR = 1.1
"""Track is about this much longer than the straight line between two neighbouring stations."""


def infer_network(study: Study) -> Study:
    """The study with links, point kinds and whatever else its timetable implies, each marked as assumed.

    A study that has links, or no train that goes anywhere, comes back as it is. No given value is changed.
    """
    if not study.links.empty or study.timetable.empty:
        return study
    listed = list_calls(study)
    if not len(listed.hops):
        return study
    given_points = len(study.points)
    study = with_routes_of_lines(_with_couplings(_with_links(study, listed), listed), listed)
    leeway = find_leeway(study)
    tracks = count_tracks(leeway)
    notes = [*study.settings.notes, *describe_tracks(leeway, tracks)]
    study = with_loops(replace(study, links=study.links.assign(tracks=tracks.count.astype(float))), leeway)

    leeway = find_leeway(study)
    order = find_order(leeway, study.settings.clearing_s)
    usual_s = np.full(len(study.links), study.settings.headway_s)
    headway_s = regular_headways(leeway, _bent(study, leeway, order, usual_s), study.settings.headway_s)
    times_s = _bent(study, leeway, order, headway_s)
    bent = changed_hops(leeway, times_s)
    study = replace(
        study,
        points=renumbered(_with_kinds(study.points, order.is_station)),
        links=renumbered(study.links.assign(headway_s=headway_s.astype(float))),
        timetable=renumbered(_with_bent_times(study, leeway.timetable, times_s, bent)),
        files={
            table: file
            for table, file in study.files.items()
            if table not in ("points", "links", "timetable")
        },
    )
    arrivals, departures, days_s = order.opposing.T
    notes += describe_times(
        study,
        loops=len(study.points) - given_points,
        bent_trains=len(np.unique(leeway.timetable.train[bent])),
        unplaced_meets=int(np.sum(times_s[arrivals] + days_s > times_s[departures])),
    )
    return replace(study, settings=study.settings.model_copy(update={"notes": tuple(notes)}))


def _with_links(study: Study, listed: Listed) -> Study:
    ids = study.points["id"].tolist()
    rows = [
        (ids[link.start], ids[link.end], round(link.km * (CURVE_FACTOR if link.located else 1), 3))
        for link in find_links(find_hops(study, listed), listed, study.points)
    ]
    links = pd.DataFrame(sorted(rows), columns=["from", "to", "length_km"])
    return replace(study, links=LINKS.frame(links.assign(assumed="length_km tracks headway_s")))


def _with_couplings(study: Study, listed: Listed) -> Study:
    """Unless the source says which trains are coupled."""
    if (study.timetable["coupled_to"] != "").any():
        return study
    leader = find_leaders(listed)[np.argsort(listed.row)]
    names = pd.array([*listed.train_ids, ""], "str").take(leader)
    return replace(
        study, timetable=marked(study.timetable.assign(coupled_to=names), leader != NONE, "coupled_to")
    )


def _bent(study: Study, leeway: Leeway, order: Order, headway_s: Ints) -> Ints:
    first, second, _ = np.vstack([order.following, order.opposing]).T
    gaps_s = [headway_s[order.following[:, 2]], study.settings.clearing_s + order.opposing[:, 2]]
    return bend(leeway, first, second, np.concatenate(gaps_s))


def _with_kinds(points: pd.DataFrame, is_station: Flags) -> pd.DataFrame:
    unknown = (points["kind"] == "").to_numpy()
    kind = np.where(is_station | (points["tracks"] > 0), "station", "halt")
    return marked(points.assign(kind=points["kind"].mask(unknown, kind)), unknown, "kind")


def _with_bent_times(study: Study, timetable: Timetable, times_s: Ints, bent: Flags) -> pd.DataFrame:
    """New times in the rows that had assumed ones, and a row for each bent call that had none."""
    has_row = timetable.row != NONE
    times = np.array(study.timetable[["arrival", "departure"]], float)
    times[timetable.row[bent & has_row]] = times_s.reshape(-1, 2)[bent & has_row]
    study = replace(study, timetable=study.timetable.assign(arrival=times[:, 0], departure=times[:, 1]))
    calls = np.flatnonzero(bent & ~has_row)
    after = timetable.row[np.maximum.accumulate(np.where(has_row, np.arange(len(has_row)), 0))[calls]]
    return with_passing_rows(study, after, timetable.point[calls], times_s[2 * calls], times_s[2 * calls + 1])
