"""Generate timetables from a plan, stage by stage, and improve on the best (Landex 9.3, Sipilä 7)."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from railcap.railway.arrays import Ints
from railcap.waiting.acceptance import Acceptance
from railcap.waiting.counting import count_combinations
from railcap.waiting.plan import Plan
from railcap.waiting.scores import Scores
from railcap.waiting.search import PARENTS, neighbours
from railcap.waiting.spacing import StartRules, start_rules, what_binds
from railcap.waiting.starts import Combinations, ample_rows, combine, placing_order
from railcap.waiting.summary import stage_figures, summarize
from railcap_contracts.faults import InputError
from railcap_contracts.waiting import MOST_TIMETABLES, Waiting, WaitingOptions, in_words

_SEARCH_ROUNDS, _FEWEST_IN_A_ROUND = 40, 20


@dataclass(frozen=True, eq=False)
class Generated:
    waiting: Waiting
    ranking: Ints
    """The starts of each accepted timetable, best first."""
    improved: int
    """How many of the first were found by the local search."""


@dataclass(frozen=True, eq=False)
class Round:
    """Timetables to score before the generation can go on."""

    starts: Ints
    done: int
    total: int
    """As far as it is known."""


def rounds(plan: Plan, options: WaitingOptions) -> Generator[Round | Generated, Scores, None]:
    """Yields each round, to be sent its scores, and at last the result."""
    rules, acceptance = start_rules(plan, options.spacing), Acceptance(plan, options)
    stages, random = _stages(plan, options), np.random.default_rng(options.seed)
    order: list[int] = []
    onto, done, figures = None, 0, []
    for at, services in enumerate(stages):
        order = placing_order(rules, np.flatnonzero(np.isin(plan.strand_service, services)).tolist(), order)
        drawn = _draw(plan, rules, order, onto, options, random)
        to_come = len(drawn.starts) * (len(stages) - at) + options.improve
        scores = yield Round(drawn.starts, done, done + to_come)
        done += len(scores)
        figures.append(stage_figures(plan, services, scores))
        ranked = acceptance.ranked(scores)
        onto = ranked.starts[: options.keep]
        if not len(onto) and at + 1 < len(stages):
            raise InputError(
                f"none of the {len(scores):,} timetables of stage {at + 1} is within capacity and the "
                "limits, so there is nothing to add the next stage to"
            )

    pool, searched, seen = scores, 0, {row.tobytes() for row in scores.starts}
    in_a_round = max(options.improve // _SEARCH_ROUNDS, _FEWEST_IN_A_ROUND)
    found = [scores.take(np.arange(0))]
    while most := min(in_a_round, options.improve - searched):
        pool = pool.take(acceptance.order(pool)[:PARENTS])
        if not len(near := neighbours(rules, order, pool.starts, seen, most, random)):
            break
        found.append((yield Round(near, done + searched, done + options.improve)))
        # The newer go first, so that the search moves on over a plateau.
        pool, searched = Scores.joined([found[-1], pool]), searched + len(near)

    better = acceptance.ranked(Scores.joined(found))
    better = better.take(
        np.flatnonzero(better.waiting_pct(plan) < ranked.waiting_pct(plan).min(initial=np.inf))
    )
    ranking = Scores.joined([better, ranked])
    waiting = summarize(plan, options, drawn, scores, ranking, len(better), searched, figures)
    yield Generated(waiting, ranking.starts, len(better))


def _stages(plan: Plan, options: WaitingOptions) -> list[list[int]]:
    """The services that each adds. The first has those that no stage names."""
    stages: list[list[int]] = []
    left = list(range(len(plan.services)))
    for text in options.stages:
        names = [text] if plan.has(text) else [name.strip() for name in text.split(",")]
        named = {service for name in names for service in plan.named(name, "stage")}
        if not named.intersection(left):
            raise InputError(f"the stage {text!r} adds no service that an earlier one has not")
        stages.append(sorted(named.intersection(left)))
        left = [service for service in left if service not in named]
    return [left, *stages] if left else stages


def _draw(
    plan: Plan,
    rules: StartRules,
    order: list[int],
    onto: Ints | None,
    options: WaitingOptions,
    random: np.random.Generator,
) -> Combinations:
    every = options.timetables == "all"
    if every and plan.random_trains:
        raise InputError("random trains can only be drawn: ask for a number of timetables, such as 500")
    wanted = 0 if isinstance(options.timetables, str) else options.timetables
    known = count_combinations(rules, order) if onto is None else None
    if every and known and known[0] > MOST_TIMETABLES:
        raise _too_many(*known)
    found = combine(rules, order, max(2 * wanted, ample_rows(rules, order)), random, onto)
    count, exact = known if known and (known[1] or not found.exact) else (found.count, found.exact)
    if every and not (found.exact and len(found.starts) == count):
        if count <= MOST_TIMETABLES:
            found = combine(rules, order, 4 * MOST_TIMETABLES, random, onto)
            count, exact = found.count, found.exact
        if not exact or count > MOST_TIMETABLES:
            raise _too_many(count, exact)
    if not len(found.starts):
        verdict = "no start times" if exact and not count else "found no start times that"
        raise InputError(f"{verdict} keep {what_binds(plan)} for all services at once")

    starts = found.starts
    if not every and len(starts) > wanted:
        starts = starts[np.sort(random.choice(len(starts), wanted, replace=False))]
    if plan.random_trains:  # A service's trains are alike, so their order makes no other timetable.
        orders = math.prod(map(math.factorial, np.bincount(plan.strand_service[order]).tolist()))
        count, exact = max(count // orders, 1), exact and orders == 1
    return Combinations(starts, count, exact)


def _too_many(count: int, exact: bool) -> InputError:
    many = in_words(f"{Decimal(count):f}", exact)
    return InputError(
        f"the plan has {many} timetables, and at most {MOST_TIMETABLES:,} can be tried. "
        "Draw a sample, such as --timetables 500, or take longer steps or more spacing"
    )
