"""Compressing windows of one course (Landex 3, Büker 3.2)."""

from typing import NamedTuple

import numpy as np

from railcap.compressor.cycle_ratio import shortest_period
from railcap.compressor.graph import OUTSIDE, day_offsets, window_graph
from railcap.compressor.problem import (
    COUNTS,
    ENTERS,
    OWNER,
    PASSAGE,
    PERIODS,
    SECOND_CLAIM,
    SOURCE,
    STARTS,
    STAY,
    TARGET,
    Problem,
)
from railcap.railway.arrays import NONE, Ints
from railcap.railway.kernels import kernel
from railcap.railway.separation import RESOURCE
from railcap_contracts.clock import DAY_S

# What a scan gives for each window. The occupation time is OCCUPIED / CYCLES. LIMIT is a claim, or NONE.
START, TRAINS, OCCUPIED, CYCLES, REPEAT, ORDER_KEPT, LIMIT = range(7)


class Compression(NamedTuple):
    offset_s: Ints
    """Per mover, as `day_offsets` gives it."""
    edges: Ints
    repeat_s: int
    occupied_s: int
    cycles: int
    """The occupation time is `occupied_s / cycles`: the critical chain may span several repetitions."""
    chain: Ints
    adds: Ints
    """Per edge of the chain, the time from one train's entry to the next one's, in seconds × cycles."""
    shift: Ints
    """Per node, in seconds × cycles."""
    order_kept: bool


@kernel
def compress(problem: Problem, start_s: int, window_s: int) -> Compression:
    nodes, movers = problem.nodes, problem.movers
    offset_s = day_offsets(movers, start_s, window_s)
    edges, repeat_s = window_graph(problem, offset_s, window_s)
    earliest = np.empty(len(nodes), dtype=np.int64)
    for node in range(len(nodes)):
        earliest[node] = -nodes[node, STARTS] - offset_s[nodes[node, OWNER]]
    occupied_s, cycles, chain, shift, order_kept = shortest_period(edges, earliest, repeat_s)

    # When each mover enters, compressed. A passage's node for that is its last to start no later.
    enters = np.empty(len(movers), dtype=np.int64)
    for node in range(len(nodes)):
        mover = nodes[node, OWNER]
        if node == 0 or mover != nodes[node - 1, OWNER] or nodes[node, STARTS] == movers[mover, ENTERS]:
            enters[mover] = (movers[mover, ENTERS] + offset_s[mover]) * cycles + shift[node]
    adds = np.empty(len(chain), dtype=np.int64)
    for step in range(len(chain)):
        first, second = nodes[edges[chain[step], SOURCE], OWNER], nodes[edges[chain[step], TARGET], OWNER]
        adds[step] = enters[second] - enters[first] + edges[chain[step], PERIODS] * occupied_s
    return Compression(offset_s, edges, repeat_s, occupied_s, cycles, chain, adds, shift, order_kept)


@kernel
def scan(problem: Problem, starts_s: Ints, window_s: int) -> Ints:
    """A row for each window. One with none of the course's own trains is not occupied."""
    rows = np.zeros((len(starts_s), 7), dtype=np.int64)
    for index in range(len(starts_s)):
        row = rows[index]
        row[START], row[CYCLES], row[REPEAT], row[ORDER_KEPT], row[LIMIT] = (
            starts_s[index],
            1,
            window_s,
            1,
            NONE,
        )
        offset_s = day_offsets(problem.movers, starts_s[index], window_s)
        for mover in range(len(offset_s)):
            row[TRAINS] += offset_s[mover] != OUTSIDE and problem.movers[mover, PASSAGE] != NONE
        if row[TRAINS]:
            done = compress(problem, starts_s[index], window_s)
            row[OCCUPIED], row[CYCLES], row[REPEAT] = done.occupied_s, done.cycles, done.repeat_s
            row[ORDER_KEPT], row[LIMIT] = done.order_kept, _limiting_claim(problem.claims, done)
    return rows


@kernel
def _limiting_claim(claims: Ints, done: Compression) -> int:
    """A claim on the resource that adds most to the critical chain."""
    limit, most = NONE, 0
    for edge in done.chain:
        claim = done.edges[edge, SECOND_CLAIM]
        if done.edges[edge, STAY] != NONE or (
            limit != NONE and claims[claim, RESOURCE] == claims[limit, RESOURCE]
        ):
            continue
        total = 0
        for step in range(len(done.chain)):
            other = done.edges[done.chain[step], SECOND_CLAIM]
            if other != NONE and claims[other, RESOURCE] == claims[claim, RESOURCE]:
                total += done.adds[step]
        if limit == NONE or total > most:
            limit, most = claim, total
    return limit


def day_start(problem: Problem) -> int:
    """When the first train counts."""
    own_s = problem.movers[problem.movers[:, PASSAGE] != NONE, COUNTS]
    return int(own_s[0]) if len(own_s) else 0


def sliding_starts(problem: Problem, window_s: int) -> Ints:
    """A start for each set of movers that a sliding window can hold: as one enters it, or just before."""
    counts_s = problem.movers[:, COUNTS]
    starts_s = np.append(counts_s, counts_s - window_s)
    # Within one day from the first train, so that a night train does not make a morning peak the next day's.
    origin_s = max(day_start(problem) - window_s, 0)
    return np.unique((starts_s - origin_s) % DAY_S + origin_s) if len(counts_s) else np.zeros(1, np.int64)
