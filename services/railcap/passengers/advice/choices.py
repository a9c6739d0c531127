"""Ways to deal with one incident, ranked by the passenger minutes that they lose (Landex 10.4)."""

from collections.abc import Callable, Iterable, Sequence

from railcap.passengers.advice.weighing import RunDays, basis_of, call_text, lost_min
from railcap.passengers.assessor import Assessor
from railcap.passengers.routing import PassengerTimetable
from railcap_contracts.advice import AdviceBasis, RankChoices, RankedChoice, RankedChoices
from railcap_contracts.delays import ConnectionOutcome, PropagateDelays, RecoveryOutcome
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally

MOST_CONNECTIONS = 5
"""Of those that the incident bears on, so many are tried the other way."""


async def rank_choices(
    request: RankChoices,
    assessor: Assessor,
    rules: Iterable[str],
    run: RunDays,
    progress: Callable[[int, int], None],
) -> RankedChoices:
    """The usual choice, the other rules, the other way with each connection, and what the request names."""
    if not (request.delay or request.block or request.slow):
        raise InputError("nothing has gone wrong: give a delay, a blockage or a speed restriction")
    shared = ("study", "version", "rules", "delay", "block", "slow", "dispatch")
    incident = PropagateDelays(**{name: getattr(request, name) for name in shared})
    [(usual, tally)] = [day async for day in run([incident])]
    connections = [each for each in usual.connections if each.needed_s is not None][:MOST_CONNECTIONS]
    names = [f"dispatch={rule}" for rule in (request.dispatch, *rules)]
    names += [_other_way(assessor.timetable, connection) for connection in connections]
    names = list(dict.fromkeys([*names, *request.compare]))
    days = [(names[0], usual.alternatives[0], tally)]
    async for day, tally in run([incident.instead(name) for name in names[1:]]):
        days.append((names[len(days)], day.alternatives[0], tally))
        progress(len(days), len(names))
    basis = basis_of(assessor, request, usual.assumptions, unused=("value_per_hour",))
    return RankedChoices(**dict(basis), choices=_ranked(days, basis))


def _other_way(timetable: PassengerTimetable, connection: ConnectionOutcome) -> str:
    is_own = timetable.train == timetable.train_ids.index(connection.train)
    is_there = timetable.point == timetable.point_ids.index(connection.point)
    call = int((is_own & is_there & (timetable.departure_s == connection.planned_departure_s)).argmax())
    wait_s = 0 if connection.outcome == "held" else connection.needed_s
    return f"connect={connection.feeder}..{call_text(timetable, call)}={wait_s}"


def _ranked(
    days: Sequence[tuple[str, RecoveryOutcome, PassengerTally]], basis: AdviceBasis
) -> tuple[RankedChoice, ...]:
    """The first day is the usual one. It wins a tie, as doing nothing is easiest."""
    usual_min = lost_min(days[0][2], basis)
    rows: list[RankedChoice] = []
    for choice, trains, tally in days:
        figures = tally.passenger_figures()
        row = RankedChoice(
            choice=choice,
            usual=not rows,
            lost_min=lost_min(tally, basis),
            saved_min=round(usual_min - lost_min(tally, basis), 6),
            late_min=figures.late_min,
            early_min=round(figures.late_min - figures.delay_min, 6),
            stranded=figures.stranded,
            missed=round(tally.missed, 6),
            punctuality_pct=figures.punctuality_pct,
            train_delay_min=round(trains.total_delay_s / 60, 6),
            lost_stops=trains.lost_stops,
            notes=trains.notes,
        )
        rows.append(row)
    return tuple(sorted(rows, key=lambda row: round(row.lost_min, 3)))
