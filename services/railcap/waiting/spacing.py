"""Which start times go together: least spacing between services, and fixed connections (Sipilä 7.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from railcap.railway.arrays import Flags, Ints
from railcap.waiting.plan import Plan
from railcap_contracts.faults import InputError

LEAST_SPACING_S = 60
"""No two services leave one point in the same minute."""


@dataclass(frozen=True, eq=False)
class StartRules:
    """In steps. Two strands' trains lie apart by the difference of their starts, give or take any multiple
    of the greatest common divisor of their intervals. So a rule is a flag for each remainder.
    """

    steps: list[int]
    """Per strand: those of its interval."""
    allowed: list[dict[int, Flags]]
    """Per strand, by each other that binds it: whether it may start so many steps after that one."""

    def admit(self, starts: Ints) -> Flags:
        """Per row of starts."""
        admitted = np.ones(len(starts), dtype=bool)
        for strand, rules in enumerate(self.allowed):
            for other, flags in rules.items():
                admitted &= flags[(starts[:, strand] - starts[:, other]) % len(flags)]
        return admitted

    def bind(self, first: int, second: int, flags: Flags) -> None:
        """`flags` are for the second's start less the first's."""
        flags = flags & self.allowed[second].get(first, True)
        if not flags.all():
            self.allowed[second][first], self.allowed[first][second] = flags, np.roll(flags[::-1], 1)


def start_rules(plan: Plan, spacing: Sequence[str] = ()) -> StartRules:
    service, steps = plan.strand_service.tolist(), (plan.strand_every_s // plan.step_s).tolist()
    rules, least_s = StartRules(steps, [{} for _ in steps]), _least_spacing_s(plan, spacing)

    def apart_s(first: int, second: int) -> tuple[Ints, int]:
        shared = math.gcd(steps[first], steps[second])
        return plan.step_s * np.arange(shared), plan.step_s * shared

    for first, second in combinations(range(len(steps)), 2):
        one, other = service[first], service[second]
        if plan.services[one].points[0] == plan.services[other].points[0]:
            after_s, repeat_s = apart_s(first, second)
            rules.bind(
                first, second, (after_s >= least_s[one, other]) & (repeat_s - after_s >= least_s[other, one])
            )
    for each in () if plan.random_trains else plan.connections:
        after_s, repeat_s = apart_s(each.feeder, each.service)
        earliest_s, latest_s = each.starts_apart_s
        rules.bind(each.feeder, each.service, (after_s - earliest_s) % repeat_s <= latest_s - earliest_s)

    for second, bound in enumerate(rules.allowed):
        for first in (first for first, flags in bound.items() if not flags.any()):
            pair = (plan.services[service[strand]] for strand in sorted((first, second)))
            names = " and ".join(f"{each.name} (every {each.every_s / 60:g} min)" for each in pair)
            raise InputError(f"no start times of {names} keep {what_binds(plan)}")
    return rules


def what_binds(plan: Plan) -> str:
    connections = " and the connections" if plan.connections and not plan.random_trains else ""
    return f"the spacing{connections} in steps of {plan.step_s / 60:g} min"


def _least_spacing_s(plan: Plan, spacing: Sequence[str]) -> Ints:
    """From a train of one service to the next of another."""
    least_s = np.full((len(plan.services),) * 2, LEAST_SPACING_S)
    for text in spacing:
        names, minutes = named_number(text, "spacing", "10, IC=20 or IC:freight=5")
        if not names:
            first = second = list(range(len(plan.services)))
        elif plan.has(names) or ":" not in names:
            first = second = plan.named(names, "spacing")
        else:
            cuts = [
                (names[:at].strip(), names[at + 1 :].strip()) for at, sign in enumerate(names) if sign == ":"
            ]
            pair = max(cuts, key=lambda cut: sum(bool(plan.has(name)) for name in cut))
            first, second = (plan.named(name, "spacing") for name in pair)
        least_s[np.ix_(first, second)] = max(round(minutes * 60), LEAST_SPACING_S)
    return least_s


def named_number(text: str, option: str, examples: str) -> tuple[str, float]:
    """Of `NAME=5`, or of `5` with no name."""
    name, _, digits = text.rpartition("=")
    try:
        if 0 <= (number := float(digits)) <= 1e6:
            return name.strip(), number
    except ValueError:
        pass
    raise InputError(f"{option} {text!r} needs a number of at least 0, as in {examples}")
