"""The values of points and links that the user did not give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railcap.railway.arrays import Flags
from railcap.railway.model import Railway
from railcap.railway.network import Kind, Signalling
from railcap_contracts.capacity import Assumption
from railcap_contracts.study import Study


@dataclass(frozen=True, eq=False)
class Guess:
    table: str
    column: str
    rows: Flags
    """The points or links concerned."""
    text: str

    def among(self, rows: Sequence[int]) -> Iterator[Assumption]:
        """As a result states it, if it concerns any of these rows."""
        if count := int(self.rows[list(rows)].sum()):
            text = f"{self.text} ({count:,} of {len(rows):,} {self.table})"
            yield Assumption(table=self.table, column=self.column, count=count, text=text)


def network_guesses(study: Study, railway: Railway) -> list[Guess]:
    guesses = (*_link_guesses(study, railway), *_point_guesses(study, railway))
    return [guess for guess in guesses if guess.rows.any()]


def marked(frame: pd.DataFrame, column: str) -> Flags:
    """Where a reader says that it guessed."""
    marks, distinct = pd.factorize(frame["assumed"])
    return np.array([column in mark.split() for mark in distinct], dtype=bool)[marks]


def _link_guesses(study: Study, railway: Railway) -> Iterator[Guess]:
    links, network, settings = study.links, railway.network, study.settings
    flat = (network.signalling.reshape(-1, 2) == Signalling.HEADWAY) & network.arc_open.reshape(-1, 2)
    shared = (network.tracks % 2 == 1) & ~network.one_way

    def by_default(column: str) -> Flags:
        return links[column].isna().to_numpy() & (column not in settings.model_fields_set)

    yield Guess(
        "links", "tracks", marked(links, "tracks"), "The number of tracks is inferred from the timetable"
    )
    yield Guess("links", "tracks", by_default("tracks"), "There is one track for each direction")
    yield Guess("links", "length_km", marked(links, "length_km"), "The length is estimated")
    inferred = marked(links, "headway_s") & flat.any(axis=1)
    if inferred.any():
        headways_s = network.headway_s.reshape(-1, 2)[inferred]
        span = " to ".join(f"{value} s" for value in sorted({headways_s.min(), headways_s.max()}))
        yield Guess("links", "headway_s", inferred, f"The headway of {span} is inferred from the timetable")
    yield Guess(
        "links",
        "headway_s",
        by_default("headway_s") & flat.any(axis=1),
        f"The headway is {settings.headway_s} s",
    )
    text = f"Opposing trains need {settings.clearing_s} s between them on one track"
    yield Guess("links", "clearing_s", by_default("clearing_s") & shared, text)
    yield Guess(
        "links", "lanes", network.line_tracks > 2, "Trains are spread over the tracks to even the load"
    )


def _point_guesses(study: Study, railway: Railway) -> Iterator[Guess]:
    points, network, settings = study.points, railway.network, study.settings
    station = network.kind == Kind.STATION
    branches = (
        ~network.runs_through
        & (network.link_count > 2)
        & ~points["id"].isin(study.routes["point"]).to_numpy()
    )
    on_single_track = np.isin(np.arange(len(points)), network.arc_from[np.repeat(network.single_track, 2)])

    def unknown(column: str) -> Flags:
        return np.asarray(points[column].isna().to_numpy() | marked(points, column))

    yield Guess(
        "points",
        "kind",
        marked(points, "kind"),
        "Whether trains can change order is inferred from the timetable",
    )
    yield Guess(
        "points",
        "kind",
        (points["kind"] == "").to_numpy() & network.runs_through,
        "A point of no stated kind is a station",
    )
    text = "A station has one track more than its widest link, or what its timetable needs"
    yield Guess("points", "tracks", station & unknown("tracks"), text)
    text = "Opposing trains may enter a station together"
    yield Guess(
        "points",
        "parallel_entry",
        station & on_single_track & network.runs_through & unknown("parallel_entry"),
        text,
    )
    text = "Where lines branch, routes that cross are not counted as conflicts"
    yield Guess("points", "flyover", branches & network.flyover & unknown("flyover"), text)
    flat = branches & ~network.flyover
    yield Guess(
        "points", "flyover", flat & unknown("flyover"), "Where lines branch, routes cross on the level"
    )

    placed = ~np.isnan(network.lat + network.lon)
    placed[network.arc_from[~placed[network.arc_to]]] = False
    text = "With no coordinates, all routes that might cross at a junction are taken to"
    yield Guess("points", "lat", flat & ~placed, text)
    if "running_side" not in settings.model_fields_set:
        yield Guess(
            "points",
            "running_side",
            flat & placed,
            f"At a flat junction, trains keep {settings.running_side}",
        )
    if "clearing_s" not in settings.model_fields_set:
        text = f"Moves that exclude each other at a point need {settings.clearing_s} s between them"
        yield Guess("points", "clearing_s", (flat | ~network.parallel_entry) & unknown("clearing_s"), text)
