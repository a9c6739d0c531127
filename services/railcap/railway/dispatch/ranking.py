"""A dispatching rule's answers, as arrays."""

from typing import NamedTuple

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.train_facts import train_facts
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.study import Study


class Ranking(NamedTuple):
    keeps_order: bool
    look_ahead_s: int
    delay_steps_s: Ints
    rank: Ints
    """Per train: with no delay, and from each step on. 0 is the best that any train has."""


def ranking_of(study: Study, dispatcher: Dispatcher) -> Ranking:
    rule = dispatcher.rule
    delays_s = (0, *rule.delay_steps_s)
    ranks = np.array(
        [dispatcher.rank(train, delay_s) for train in train_facts(study) for delay_s in delays_s]
    )
    rank = np.unique(ranks, return_inverse=True)[1].astype(np.int64).reshape(-1, len(delays_s))
    return Ranking(rule.keeps_order, rule.look_ahead_s, np.array(rule.delay_steps_s, dtype=np.int64), rank)
