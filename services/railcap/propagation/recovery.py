"""Recovery actions: skipping stops, turning short and cancelling."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from railcap.propagation.notation import Names, pair, read_each
from railcap.railway.arrays import NONE, Flags
from railcap.railway.model import Railway, compile_railway
from railcap.railway.network import KIND_NAMES, Kind
from railcap.railway.scenarios.names import count
from railcap_contracts.clock import format_time
from railcap_contracts.delays import DelayQuestion
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study

_SKIP, _TURN = "TRAIN@POINT or TRAIN@FROM..TO", "TRAIN@POINT or TRAIN@POINT=NEXT_TRAIN"


@dataclass(eq=False)
class Recovery:
    """What the actions make of the planned timetable."""

    # Per call of the planned timetable
    kept: Flags
    skipped: Flags

    next_train: dict[int, int]
    """By train: the one that its vehicles form."""
    turns: dict[int, int] = field(default_factory=dict)
    """By the call at which a train now ends: the call at which its next train starts, or NONE."""
    notes: list[str] = field(default_factory=list)


def plan_recovery(study: Study, names: Names, question: DelayQuestion) -> Recovery:
    railway = compile_railway(study)
    timetable, stays = railway.timetable, railway.stays
    onward = timetable.train[stays.leaves_as[timetable.last_call]].tolist()
    planned_next = {train: following for train, following in enumerate(onward) if following != train}
    recovery = Recovery(np.ones_like(timetable.stop), np.zeros_like(timetable.stop), dict(planned_next))

    cancelled = list(dict.fromkeys(read_each(question.cancel, "cancelling", names.train)))
    for train in cancelled:
        recovery.kept[names.calls(train)] = False
        _unlink(recovery, train, train)
        way = f"{names.place(names.calls(train)[0])} – {names.place(names.calls(train)[-1])}"
        recovery.notes.append(f"{timetable.train_ids[train]} is cancelled, {way}")
    if not recovery.kept.any():
        raise InputError("this cancels every train of the study")
    read_each(question.turn, "turning", partial(_turn, study, railway, names, recovery))
    read_each(question.skip, "skipping", partial(_skip, names, recovery))

    formed = set(recovery.next_train.values())
    for train, following in planned_next.items():
        if following not in formed and following not in cancelled:
            own, lost = timetable.train_ids[following], timetable.train_ids[train]
            recovery.notes.append(f"{own} runs with spare vehicles, as those of {lost} do not come to it")
    return recovery


def _unlink(recovery: Recovery, arriving: int, leaving: int) -> None:
    """One train forms no other any more, and one is formed by none."""
    links = recovery.next_train.items()
    recovery.next_train = {
        first: second for first, second in links if first != arriving and second != leaving
    }


def _turn(study: Study, railway: Railway, names: Names, recovery: Recovery, text: str) -> None:
    timetable = railway.timetable
    end, following = _turn_parts(names, text)
    train, place = int(timetable.train[end]), names.place(end)
    before, after = _either_side(names, recovery, end)
    if not before or not after:
        raise InputError(f"train {names.train_at(end)} {'ends' if before else 'starts'} at {place} already")
    if obstacle := _obstacle_to_turning(study, railway, end):
        nearest = (
            next((call for call in side if not _obstacle_to_turning(study, railway, call)), None)
            for side in (reversed(before[1:]), after[:-1])
        )
        places = " or ".join(names.place(call) for call in nearest if call is not None)
        raise InputError(f"{place} is {obstacle}" + f"; it can turn at {places}" * bool(places))
    following = recovery.next_train.get(train, NONE) if following == NONE else following
    note, start = f"{names.train_at(end)} ends at {place}", NONE
    _unlink(recovery, train, following)
    if following == NONE:
        note += ", and its vehicles go to a siding, as it has no next train"
    else:
        start = _start_of(names, recovery, end, following, study.settings.min_turn_s)
        recovery.kept[_either_side(names, recovery, start)[0]] = False
        recovery.next_train[train] = following
        leaves = format_time(timetable.departure_s[start])
        note += f", and its vehicles form {names.train_at(start)}, which starts there at {leaves}"
    recovery.kept[after] = False
    recovery.turns[end] = start
    recovery.notes.append(note)


def _turn_parts(names: Names, text: str) -> tuple[int, int]:
    """The call to end at, and the train that is named to follow, or NONE."""
    try:
        return names.call(text, _TURN), NONE
    except InputError:
        if "=" not in text.rpartition("@")[2] and "=" not in text.partition("@")[2]:
            raise
    return pair(text, "=", partial(names.call, form=_TURN), lambda end, name: (end, names.train(name)), _TURN)


def _either_side(names: Names, recovery: Recovery, call: int) -> tuple[list[int], list[int]]:
    """The calls that its train still makes before this one, and after it."""
    if not recovery.kept[call]:
        raise InputError(f"another action keeps train {names.train_at(call)} from {names.place(call)}")
    calls = [each for each in names.calls(int(names.timetable.train[call])) if recovery.kept[each]]
    return [each for each in calls if each < call], [each for each in calls if each > call]


def _obstacle_to_turning(study: Study, railway: Railway, call: int) -> str | None:
    network, timetable = railway.network, railway.timetable
    point = int(timetable.point[call])
    kind = Kind(network.kind[point])
    crossover = study.points["crossover"].fillna(kind == Kind.STATION).iloc[point]
    if kind == Kind.JUNCTION:
        return "a junction, with no track to turn on"
    if not crossover and not network.single_track[timetable.arc_in[call] // 2]:
        return f"a {KIND_NAMES[kind]} with no crossover, so no train can turn there"
    return None


def _start_of(names: Names, recovery: Recovery, end: int, following: int, turn_s: int) -> int:
    """The next train's first departure from the same point that the vehicles are in time for, as planned."""
    timetable, next_id = names.timetable, names.timetable.train_ids[following]
    if following == timetable.train[end]:
        raise InputError(f"train {next_id} cannot be its own next train")
    calls = [call for call in names.calls(following) if recovery.kept[call]][:-1]
    there = [call for call in calls if timetable.point[call] == timetable.point[end]]
    if in_time := [
        call for call in there if timetable.departure_s[call] >= timetable.arrival_s[end] + turn_s
    ]:
        return in_time[0]
    why = (
        f"leaves {{}} before this train is due and has had {turn_s} s to turn"
        if there
        else "does not leave from {}"
    )
    raise InputError(
        f"the next train, {next_id}, {why.format(names.place(end))}; name another as TRAIN@POINT=NEXT_TRAIN"
    )


def _skip(names: Names, recovery: Recovery, text: str) -> None:
    def calls_of(train: int, points: str) -> list[int]:
        try:
            return [names.call_of(train, points)] * 2
        except InputError:
            if ".." not in points:
                raise
        first_of = partial(names.call_of, train)
        return pair(points, "..", first_of, lambda first, to: sorted([first, first_of(to)]), _SKIP)

    first, last = pair(text, "@", names.train, calls_of, _SKIP)
    train_id = names.train_at(first)
    for call, side in ((first, 0), (last, 1)):
        if not _either_side(names, recovery, call)[side]:
            ends = ("starts", "ends")[side]
            raise InputError(f"train {train_id} {ends} at {names.place(call)}, and so must stop there")
    stops = [call for call in range(first, last + 1) if names.timetable.stop[call]]
    if not stops:
        raise InputError(f"train {train_id} has no stop there")
    recovery.skipped[stops] = True
    many = f"{count(len(stops), 'stop')}, {names.place(stops[0])} to {names.place(stops[-1])}"
    recovery.notes.append(f"{train_id} skips {many if stops[1:] else names.place(stops[0])}")
