"""How many tracks each link has, judged by where trains meet and overtake.

Evidence is a log-likelihood ratio: above 0 it speaks for more tracks, below 0 for fewer.
"""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from railcap.railway.arrays import Flags, Floats, Ints, overlapping_pairs
from railcap.registry.inference.headways import LEAST_HEADWAY_S
from railcap.registry.inference.hops import ROUNDING_S
from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.lines import find_lines, steadied
from railcap.registry.inference.loops import meeting_places, shows_a_loop
from railcap.registry.inference.meets import Opposing, find_opposing
from railcap.registry.inference.overtakings import find_shared_stretches, waits_for
from railcap_contracts.clock import HOUR_S

MEET_EVIDENCE = 3.0
"""On single track, meets away from stations are about e^3 = 20 times as rare as on double track."""
LOOP_SPACING_S = 600
"""A link can hide one loop for each so much running time."""
LOOP_EVIDENCE = 1.0
"""For a meeting place that may be such a loop."""
NEAR_STATION_EVIDENCE = 2.0
"""For one that is too near a station to be a loop of its own."""
EVEN_ODDS_TRAINS = 65
"""With so many trains a day, both ways together, single and double track are equally likely."""
FAST_KMH = 90
MOST_ON_SINGLE_TRACK = 130
DOUBLE_CHANGE_COST = 5.0
CLOSE_CALL = 1.5
SPARSE_TRAINS = 30
"""With fewer trains a day, a double line can show no meets at all."""

MOST_HOURLY_PER_TRACK = HOUR_S // LEAST_HEADWAY_S
MIXED_HOURLY_PER_TRACK = 24
"""More trains than this seldom share a track where some stop and others do not."""
OVERTAKING_EVIDENCE = 1.5
DENSE_TRAINS = 300
"""With so many trains a day, one pair seems to run side by side by chance; with twice as many, four."""
MOST_WIDE_EVIDENCE = 7.0
"""On one link. Overtakings at one place show a station with passing tracks, not a wider line."""
WIDE_CHANGE_COST = 4.0
_CERTAIN = 1e6


@dataclass(frozen=True, eq=False)
class Tracks:
    count: Ints
    """Per link: 1, 2 or 4, and more if the busiest hour needs them."""
    close_calls: list[list[int]]
    """Stretches of well-used links that could as well be single as double, the most used first."""


def count_tracks(leeway: Leeway) -> Tracks:
    lines, hourly = find_lines(leeway), _busiest_hour(leeway)
    needed = np.ceil(hourly / MOST_HOURLY_PER_TRACK).astype(np.int64)
    crowding = np.maximum(hourly - MIXED_HOURLY_PER_TRACK, 0) * _has_mixed_stops(leeway)
    for_four = np.where(needed > 1, _CERTAIN, _evidence_for_four(leeway) + crowding)
    wide = steadied(lines, for_four, WIDE_CHANGE_COST) > 0

    certain = wide | (leeway.trains > MOST_ON_SINGLE_TRACK)
    for_two = _odds_of_two(leeway) + _evidence_for_two(leeway, find_opposing(leeway, HOUR_S // 2, ~certain))
    for_two = steadied(lines, np.where(certain, _CERTAIN, for_two), DOUBLE_CHANGE_COST)

    count = np.where(wide, np.clip(2 * needed, 4, 12), 1 + (for_two > 0))
    doubted = count * ((np.abs(for_two) < CLOSE_CALL) & (leeway.trains >= SPARSE_TRAINS))
    stretches = [list(links) for line in lines for taken, links in groupby(line.links, doubted.item) if taken]
    stretches.sort(key=lambda links: -np.dot(leeway.trains[links], leeway.running_s[links]))
    return Tracks(count, stretches)


def _evidence_for_two(leeway: Leeway, opposing: Opposing) -> Floats:
    """Meets on the link, against the number that trains timed with no regard for each other would make."""
    links, departure_s = len(leeway.trains), leeway.timetable.departure_s
    # A meet that repeats every hour was planned once, so n repeats count as the root of n.
    pattern = (opposing.link * HOUR_S + departure_s[opposing.out] % HOUR_S) * HOUR_S
    _, same, repeats = np.unique(
        pattern + departure_s[opposing.back] % HOUR_S, return_inverse=True, return_counts=True
    )
    weight = repeats[same] ** -0.5
    exposed_s = np.maximum(opposing.least_overlap_s.sum(axis=0) - ROUNDING_S, 0)
    chance = exposed_s / (HOUR_S + opposing.overlap_s.sum(axis=0))
    expected = np.bincount(opposing.link, weight * chance, links)
    weight = weight[opposing.on_the_link]
    met = np.bincount(opposing.link[opposing.on_the_link], weight, links)

    # Trains at fixed intervals meet on few links even of a double line, so missing meets say less.
    evidence = -np.clip(0.6 * (expected - met), 0, 4)
    room = (leeway.running_s / LOOP_SPACING_S + 0.4).astype(np.int64)
    meets = opposing.where(opposing.on_the_link)
    for link, places in meeting_places(meets).items():
        counted = sorted(
            ((weight[place].sum(), shows_a_loop(meets, place)) for place in places),
            reverse=True,
        )
        for count, clear in counted[: room[link]]:
            evidence[link] += LOOP_EVIDENCE / max(count, 1) if clear else NEAR_STATION_EVIDENCE
        evidence[link] += sum(MEET_EVIDENCE + math.log(max(count, 0.5)) for count, _ in counted[room[link] :])
    return np.asarray(evidence)


def _odds_of_two(leeway: Leeway) -> Floats:
    """Busy lines and fast lines tend to be double, whatever their meets."""
    by_traffic = np.maximum(np.log(np.maximum(leeway.trains, 1) / EVEN_ODDS_TRAINS), -1)
    speed_kmh = leeway.network.length_km / (leeway.running_s + ROUNDING_S // 2) * HOUR_S
    by_speed = np.clip((speed_kmh - FAST_KMH) / 10, 0, 3)
    return np.asarray((by_traffic + by_speed) * leeway.running_s / LOOP_SPACING_S)


def _evidence_for_four(leeway: Leeway) -> Floats:
    """Overtakings of trains that do not wait, and trains side by side, against what chance would make."""
    timetable, votes = leeway.timetable, np.zeros(len(leeway.trains))
    vague = leeway.gives_one_time
    for overtaking in (each for stretch in find_shared_stretches(leeway) for each in stretch.overtakings):
        ends = np.array([overtaking.ahead, overtaking.behind])
        if (
            not waits_for(leeway, overtaking)
            and not vague[[ends // 2, (ends + overtaking.offset) // 2]].any()
        ):
            # Half where the spread times put it, and half over all the links where it can be.
            arcs = timetable.arc[overtaking.ahead // 2 : (overtaking.behind + 1) // 2]
            votes[arcs // 2] += OVERTAKING_EVIDENCE / 2 / len(arcs)
            votes[timetable.arc[overtaking.swap // 2] // 2] += OVERTAKING_EVIDENCE / 2
    for end, times_s in enumerate((timetable.departure_s, timetable.arrival_s)):
        runs = timetable.runs[(leeway.published & ~vague)[timetable.runs + end]]
        abreast, _ = overlapping_pairs(timetable.arc[runs], times_s[runs + end], times_s[runs + end])
        votes += 0.5 * np.bincount(timetable.arc[runs[abreast]] // 2, minlength=len(votes))
    by_chance = 0.5 + leeway.running_s / LOOP_SPACING_S + (leeway.trains / DENSE_TRAINS) ** 2
    return np.asarray(np.minimum(votes - by_chance, MOST_WIDE_EVIDENCE))


def _has_mixed_stops(leeway: Leeway) -> Flags:
    """Per link: a tenth or more of its trains pass one of its ends."""
    timetable, runs = leeway.timetable, leeway.timetable.runs
    passes = ~(timetable.stop[runs] & timetable.stop[runs + 1])
    return np.asarray(np.bincount(timetable.arc[runs] // 2, passes, len(leeway.trains)) >= leeway.trains / 10)


def _busiest_hour(leeway: Leeway) -> Ints:
    """Per link: the most trains that enter it in one direction within an hour."""
    timetable, most = leeway.timetable, np.zeros(len(leeway.trains), np.int64)
    span_s = int(timetable.departure_s.max()) + 2 * HOUR_S
    entries = np.sort(timetable.arc[timetable.runs] * span_s + timetable.departure_s[timetable.runs])
    np.maximum.at(
        most, entries // span_s // 2, np.searchsorted(entries, entries + HOUR_S) - np.arange(len(entries))
    )
    return most
