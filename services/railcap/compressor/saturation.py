"""Saturation (Büker 3.4), and the idle capacity that a type of train can use (Landex 3.10)."""

from collections.abc import Iterator, Sequence

import numpy as np

from railcap.compressor.analysis import Analysis
from railcap.compressor.compression import CYCLES, OCCUPIED, REPEAT, START, TRAINS, scan
from railcap.compressor.courses import Course, lay_out_courses
from railcap.compressor.formulation import formulate
from railcap.compressor.paths import WHOLE_DAY, Search
from railcap.railway.arrays import Ints
from railcap.railway.extra_paths import Filled
from railcap.railway.model import compile_railway
from railcap.railway.path_search import own_headway_s, unhindered_starts
from railcap.railway.seconds import as_flags
from railcap_contracts.capacity import Assumption, Section, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.paths import ElementaryPaths, IdleCapacity, PathQuery, SectionShare
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

_GREEDY = Assumption(
    table="method",
    column="usable_pct",
    count=1,
    text="Each path is the earliest left and no train of the timetable moves, so more may fit",
)


def saturate(
    study: Study, sections: Sequence[Section], rules: Rules, query: PathQuery, window: Window | None = None
) -> IdleCapacity:
    """Fill the whole day, and give figures for the day and the peak, or for the window."""
    search = Search(study, query)
    filled = search.fill(WHOLE_DAY, None)
    found = search.describe(filled, WHOLE_DAY)
    return IdleCapacity(
        **dict(found) | {"assumptions": (_GREEDY, *found.assumptions)},
        elementary=tuple(_elementary(study, search, filled, window or WHOLE_DAY)),
        sections=tuple(_shares(study, filled.study, _courses(study, sections, search), rules, window)),
    )


def _elementary(study: Study, search: Search, filled: Filled, window: Window) -> Iterator[ElementaryPaths]:
    network, window_s = compile_railway(study).network, window.end_s - window.start_s
    bookings = search.finder.bookings()
    for number, itinerary in enumerate(search.finder.itineraries):
        headway_s = own_headway_s(itinerary)
        paths = max(window_s // headway_s, 1)
        free = unhindered_starts(bookings, itinerary, window.start_s, paths * headway_s)
        # A row for each path, and a column for each shift of them all.
        in_conflict = paths - as_flags(free, paths * headway_s).reshape(paths, headway_s).sum(axis=0)
        points = search.types[number].pattern.points
        starts_s = (found.start_s for found in filled.paths if found.pattern == number)
        yield ElementaryPaths(
            from_=network.point_ids[points[0]],
            to=network.point_ids[points[-1]],
            from_name=network.names[points[0]],
            to_name=network.names[points[-1]],
            start_s=window.start_s,
            window_s=window_s,
            headway_s=headway_s,
            paths=paths,
            in_conflict=in_conflict[0],
            saturation_pct=round(100 * in_conflict[0] / paths, 2),
            least_pct=round(100 * in_conflict.min() / paths, 2),
            greatest_pct=round(100 * in_conflict.max() / paths, 2),
            found=sum((start_s - window.start_s) % DAY_S < window_s for start_s in starts_s),
        )


def _courses(study: Study, sections: Sequence[Section], search: Search) -> list[Course]:
    """Those that the paths run on, in running order. They stay as the timetable alone has them cut."""
    network = compile_railway(study).network
    on_arc = {
        arc ^ back: course
        for course in lay_out_courses(network, sections)
        for arc in course.arcs
        for back in range(1 + course.both_ways)
    }
    return list(dict.fromkeys(on_arc[arc] for named in search.types for arc in named.pattern.arcs(network)))


def _shares(
    study: Study, filled: Study, courses: list[Course], rules: Rules, window: Window | None
) -> Iterator[SectionShare]:
    analysis = Analysis(study, courses, rules, window)
    network = analysis.railway.network
    problems = formulate(compile_railway(filled), courses, analysis.window_s).problems
    for number, course in enumerate(courses):
        for before in analysis.measure(number):
            after = scan(problems[number], np.array([before.row[START]]), before.window_s)[0]
            # A further crossing can lower the occupation, by letting a dwell be cut (Landex 3.12.2).
            used_pct = _occupied_pct(before.row)
            full_pct = max(_occupied_pct(after), used_pct)
            yield SectionShare(
                from_=network.point_ids[course.points[0]],
                to=network.point_ids[course.points[-1]],
                from_name=network.names[course.points[0]],
                to_name=network.names[course.points[-1]],
                both_ways=course.both_ways,
                period=before.period,
                start_s=before.row[START],
                window_s=before.window_s,
                trains=before.row[TRAINS],
                added=max(after[TRAINS] - before.row[TRAINS], 0),
                used_pct=used_pct,
                usable_pct=round(min(full_pct, max(used_pct, 100)) - used_pct, 2),
                lost_pct=round(max(100 - full_pct, 0), 2),
            )


def _occupied_pct(row: Ints) -> float:
    return round(float(100 * row[OCCUPIED] / (row[CYCLES] * row[REPEAT])), 2)
