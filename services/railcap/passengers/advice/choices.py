"""Ways to deal with one incident, ranked by the passenger minutes that they lose (Landex 10.4)."""

from collections.abc import Iterable, Sequence

from railcap.passengers.advice.weighing import lost_min
from railcap_contracts.advice import AdviceBasis, RankChoices, RankedChoice
from railcap_contracts.delays import ConnectionOutcome, Delays, PropagateDelays, RecoveryOutcome
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally

MOST_CONNECTIONS = 5
"""Of those that the incident bears on, so many are tried the other way."""


def incident_of(request: RankChoices) -> PropagateDelays:
    if not (request.delay or request.block or request.slow):
        raise InputError("nothing has gone wrong: give a delay, a blockage or a speed restriction")
    shared = ("study", "version", "rules", "delay", "block", "slow", "dispatch")
    return PropagateDelays(**{name: getattr(request, name) for name in shared})


def other_choices(request: RankChoices, rules: Iterable[str], usual: Delays) -> list[str]:
    """The other dispatching rules, the other way with each connection, and what the request names."""
    connections = [each for each in usual.connections if each.needed_s is not None][:MOST_CONNECTIONS]
    own = [*(f"dispatch={rule}" for rule in rules), *map(_other_way, connections)]
    return [each for each in dict.fromkeys([*own, *request.compare]) if each != usual_choice(request)]


def usual_choice(request: RankChoices) -> str:
    return f"dispatch={request.dispatch}"


def _other_way(connection: ConnectionOutcome) -> str:
    wait_s = 0 if connection.outcome == "held" else connection.needed_s
    return f"connect={connection.feeder}..{connection.train}@{connection.point}={wait_s}"


def ranked(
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
