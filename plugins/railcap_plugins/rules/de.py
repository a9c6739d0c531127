"""The German way (Büker 3.1 and 3.2): knock-on delay against a level of service.

Büker gives the two-train rule but not Schwanhäußer's closed form. That form and the permitted sum are as
remembered, and not checked against a source; docs/capacity.md says how far a simulation confirms them.
"""

from math import exp

from railcap_contracts.clock import HOUR_S
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import KnockOn, Load, RuleSet, Traffic

FRAMEWORK_LIMIT_PCT = 75
SHORTEST_PERIOD_S = 4 * HOUR_S
# Round figures of our own, for a study that gives none.
LATE_SHARE, LATENESS_S = 0.5, 300


@hookimpl
def railcap_rule_set() -> RuleSet:
    return RuleSet(
        name="de",
        title="Germany",
        levels=("premium", "optimal", "risky", "poor"),
        knock_on=True,
        framework_limit_pct=FRAMEWORK_LIMIT_PCT,
    )


@hookimpl
def railcap_on_time_s() -> int:
    return 5 * 60 + 59


@hookimpl
def railcap_knock_on(traffic: Traffic) -> KnockOn:
    late_share = LATE_SHARE if traffic.late_share is None else traffic.late_share
    lateness_s = traffic.lateness_s or LATENESS_S
    assumed = {
        "The knock-on formula and the permitted sum are not checked against the German guideline": True,
        f"{100 * LATE_SHARE:g} % of trains enter a section late; set late_pct": traffic.late_share is None,
        f"A late train is {LATENESS_S} s late on average; set lateness_s": traffic.lateness_s is None,
        "Knock-on delay is estimated for under four hours, which is not dependable: go by the day's level": (
            traffic.period_s < SHORTEST_PERIOD_S
        ),
    }
    saturated = traffic.buffer_s <= 0
    return KnockOn(
        delay_s=None if saturated else traffic.trains * sum(mean_knock_on_s(traffic, late_share, lateness_s)),
        permitted_s=0.257 * exp(-1.3 * traffic.passenger_share) * traffic.period_s,
        assumed=tuple(text for text, applies in assumed.items() if applies),
    )


@hookimpl
def railcap_level(load: Load) -> str:
    if load.knock_on is None:
        return "premium"
    if load.knock_on.delay_s is None:
        return "poor"
    ratio = load.knock_on.delay_s / load.knock_on.permitted_s
    return "premium" if ratio < 0.5 else "optimal" if ratio <= 1.2 else "risky" if ratio <= 1.5 else "poor"


def mean_knock_on_s(traffic: Traffic, late_share: float, lateness_s: float) -> tuple[float, float]:
    """Schwanhäußer's mean knock-on delay of a train: that between two trains, and that from queues.

    Lateness and buffers are exponentially distributed.
    """

    def less_late_than(time_s: float) -> float:
        return 1 - exp(-time_s / lateness_s)

    headway_s, buffer_s, equal = traffic.headway_s, traffic.buffer_s, traffic.equal_rank_share
    unequal_s = traffic.unequal_rank_headway_s
    of_equal_rank = equal * less_late_than(traffic.equal_rank_headway_s) ** 2
    of_unequal_rank = (1 - equal) * unequal_s / lateness_s * less_late_than(2 * unequal_s)
    of_queues = headway_s / buffer_s * less_late_than(headway_s) ** 2
    later_share = late_share - late_share**2 / 2
    scale_s = later_share * lateness_s**2 / (buffer_s + lateness_s * less_late_than(headway_s))
    return scale_s * (of_equal_rank + of_unequal_rank), scale_s * of_queues
