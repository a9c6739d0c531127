"""The capacity consumption of every line section."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from railcap.compressor.analysis import Analysis, Measured
from railcap.compressor.courses import lay_out_courses
from railcap.railway.conflicts import describe
from railcap.railway.model import compile_railway
from railcap_contracts.capacity import Capacity, Section, Window
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

_BATCH = 32


def state_capacity(
    study: Study,
    sections: Sequence[Section],
    rules: Rules,
    window: Window | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Capacity:
    """Compress each section for the day and the peak, or for one window. The fullest comes first."""
    network = compile_railway(study).network
    courses = lay_out_courses(network, sections)
    analysis = Analysis(study, courses, rules, window)
    measured = measure_all(analysis, progress)
    return Capacity(
        sections=tuple(
            analysis.figure(period, rank)
            for rank, periods in ranked(analysis, measured)
            for period in periods
        ),
        points=tuple(network.describe(point) for _, point in sorted(network.point_index.items())),
        conflicts=tuple(describe(analysis.railway, analysis.clashes)),
        assumptions=analysis.assumed(),
        notes=study.settings.notes,
    )


def measure_all(
    analysis: Analysis, progress: Callable[[int, int], None] | None = None
) -> list[list[Measured]]:
    total = len(analysis.courses)

    def measure_batch(first: int) -> list[list[Measured]]:
        return [analysis.measure(course) for course in range(first, min(first + _BATCH, total))]

    measured: list[list[Measured]] = []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        for batch in pool.map(measure_batch, range(0, total, _BATCH)):
            measured += batch
            if progress:
                progress(len(measured), total)
    finally:
        pool.shutdown(cancel_futures=True)
    return measured


def ranked(analysis: Analysis, measured: list[list[Measured]]) -> list[tuple[int, list[Measured]]]:
    """Each course's periods with its section's rank: fullest section first, then fuller direction."""
    ids = analysis.railway.network.point_ids

    def fullest_first(periods: list[Measured]) -> tuple[float, float, list[str]]:
        telling = periods[0] if periods[-1].sparse else periods[-1]
        points = [ids[point] for point in analysis.courses[periods[0].course].points]
        return -telling.consumption_pct, -periods[0].consumption_pct, points

    rank: dict[int, int] = {}
    courses = [
        (rank.setdefault(analysis.courses[periods[0].course].section, len(rank) + 1), periods)
        for periods in sorted(measured, key=fullest_first)
    ]
    return sorted(courses, key=lambda course: course[0])
