"""Which timetables are acceptable, and in what order (Sipilä 7.2)."""

import math

import numpy as np

from railcap.railway.arrays import Flags, Ints
from railcap.waiting.plan import Plan
from railcap.waiting.scores import Scores
from railcap.waiting.spacing import named_number
from railcap_contracts.waiting import WaitingOptions


class Acceptance:
    def __init__(self, plan: Plan, options: WaitingOptions) -> None:
        self._plan = plan
        self._regular_s = math.inf if options.regular_s is None else options.regular_s
        self._limit_pct = np.full(len(plan.services), np.inf)
        for text in options.limits:
            name, limit_pct = named_number(text, "limit", "10 or IC=5")
            self._limit_pct[plan.named(name, "limit") if name else slice(None)] = limit_pct

    def accepts(self, scores: Scores) -> Flags:
        beyond = (scores.service_pct(self._plan) > self._limit_pct + 1e-9).any(axis=1)
        return np.asarray(~scores.over_capacity & ~beyond & (scores.irregularity_s <= self._regular_s))

    def order(self, scores: Scores) -> Ints:
        """Those accepted, then the others within capacity, each by waiting. Ties keep their order."""
        return np.lexsort((scores.waiting_pct(self._plan), ~self.accepts(scores), scores.over_capacity))

    def ranked(self, scores: Scores) -> Scores:
        """The accepted alone."""
        return scores.take(self.order(scores)[: self.accepts(scores).sum()])
