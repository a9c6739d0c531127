"""The stretch that a closure narrows, and the trains that run on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from railcap.compressor.courses import Course, lay_out_courses
from railcap.compressor.passages import Passages, find_passages
from railcap.railway.model import compile_railway
from railcap.railway.scenarios.names import Way
from railcap.railway.scenarios.trains import without_trains
from railcap.railway.timetable import compile_timetable
from railcap_contracts.capacity import Section, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.closure import ClosureTrain
from railcap_contracts.study import Study


def narrowest_part(way: Way) -> Way:
    """The longest run of links with the fewest tracks."""
    network = way.network
    runs = [list(arcs) for _, arcs in groupby(way.arcs, key=lambda arc: _layout(way, arc))]
    return min(
        (Way(network, arcs) for arcs in runs), key=lambda run: (_layout(run, run.arcs[0]), -run.km[-1])
    )


def _layout(way: Way, arc: int) -> tuple[int, bool]:
    return int(way.network.tracks[arc // 2]), bool(way.network.one_way[arc // 2])


def section_of(way: Way) -> Section:
    return Section(points=tuple(way.ids), one_way=bool(way.network.one_way[way.links].any()))


def with_own_trains(study: Study, way: Way) -> Study:
    """Without the trains that never touch the way, so that it is quick to compile again and again."""
    timetable = compile_timetable(study, way.network)
    near = {timetable.train_ids[train] for train in timetable.train[np.isin(timetable.point, way.points)]}
    near |= set(study.timetable["coupled_to"][study.timetable["train"].isin(near)])
    far = set(timetable.train_ids) - near
    return without_trains(study, far)[0] if 0 < len(far) < len(timetable.train_ids) else study


def with_planned_dwells(study: Study) -> Study:
    """So that no dwell is cut where trains would have met, had both tracks been open."""
    settings = study.settings.model_copy(update={"min_dwell_s": DAY_S})
    return replace(study, settings=settings, timetable=study.timetable.assign(min_dwell_s=np.nan))


@dataclass(frozen=True, eq=False)
class Traffic:
    """Every passage over the stretch. A coupled portion is part of its train."""

    study: Study
    way: Way

    @cached_property
    def courses(self) -> list[Course]:
        return lay_out_courses(compile_railway(self.study).network, [section_of(self.way)])

    @cached_property
    def passages(self) -> Passages:
        """Each counts when it enters: the meets of the planned timetable tie nothing here."""
        return find_passages(compile_railway(self.study), self.courses, 0)

    @cached_property
    def rows(self) -> list[ClosureTrain]:
        """As planned."""
        timetable, passages, way = compile_railway(self.study).timetable, self.passages, self.way
        rows = []
        for index, (first, last) in enumerate(self.extents):
            train = timetable.train_ids[timetable.train[passages.first_call[index]]]
            rows.append(
                ClosureTrain(
                    train=train,
                    line=self._texts["line"].get(train, ""),
                    category=self._texts["category"].get(train, ""),
                    from_=way.ids[first],
                    to=way.ids[last],
                    from_km=way.km[first],
                    to_km=way.km[last],
                    planned_s=int(passages.enter_s[index]),
                    running_s=int(passages.exit_s[index] - passages.enter_s[index]),
                    cancelled=False,
                    wait_s=None,
                )
            )
        return rows

    @cached_property
    def extents(self) -> list[tuple[int, int]]:
        """Per passage: where among the way's points it enters and leaves."""
        places = np.column_stack([self.passages.first_place, self.passages.last_place])
        places = np.where(self.passages.course[:, None] == 0, places, len(self.way.arcs) - places)
        return [(first, last) for first, last in places.tolist()]

    @cached_property
    def priorities(self) -> list[float]:
        """Per passage. A train with none comes after all that have one."""
        given = self.study.timetable.groupby("train")["priority"].min().fillna(np.inf).to_dict()
        return [given[row.train] for row in self.rows]

    def offsets_s(self, window: Window) -> list[int]:
        """Per passage: how long after the window's start it enters. The day repeats."""
        offsets_s: list[int] = ((self.passages.enter_s - window.start_s) % DAY_S).tolist()
        return offsets_s

    def within(self, window: Window) -> list[int]:
        """In order of entry."""
        offsets_s = (self.passages.enter_s - window.start_s) % DAY_S
        order = np.argsort(offsets_s, kind="stable")
        chosen: list[int] = order[offsets_s[order] < window.end_s - window.start_s].tolist()
        return chosen

    def sliding_windows(self, window_s: int) -> list[Window]:
        """One from each entry."""
        starts_s = np.unique(self.passages.enter_s % DAY_S).tolist() or [0]
        return [Window(start_s=start_s, end_s=start_s + window_s) for start_s in starts_s]

    @cached_property
    def _texts(self) -> dict[str, dict[str, str]]:
        table = self.study.timetable
        named = {
            column: table[table[column] != ""].drop_duplicates("train") for column in ("line", "category")
        }
        return {column: dict(zip(rows["train"], rows[column], strict=True)) for column, rows in named.items()}
