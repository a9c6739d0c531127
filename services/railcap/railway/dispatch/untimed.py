"""The safe order of trains that have no timetable yet."""

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.dispatch.layout import Layout
from railcap.railway.kernels import kernel


@kernel
def in_order_of_coming(template: Layout, starts: Ints, shift_s: Ints, wary: bool) -> Layout:
    """Trains go through each guarded stretch one by one, as they come to it. `shift_s` is per event."""
    events, claims, resources = template.events, template.claims, template.resources
    chained, since_s = np.empty(len(events), dtype=np.int64), np.empty(len(events), dtype=np.int64)
    within, count = np.empty(len(events), dtype=np.bool_), 0
    for event in starts:
        time_s, inside = events[event].planned_s + shift_s[event], False
        while event != NONE:
            if not inside:
                time_s = max(time_s, events[event].planned_s + shift_s[event])
            guarded = wary or events[event].guarded != 0
            chained[count], since_s[event], within[event] = event, time_s, inside or guarded
            count, inside, event = count + 1, guarded, events[event].following

    turn, queue = np.empty_like(template.turn), np.empty_like(template.queue)
    comes_s, filled = np.empty(len(queue), dtype=np.int64), np.zeros(len(resources), dtype=np.int64)
    for position, link in enumerate(np.argsort(since_s[chained], kind="mergesort")):
        event = chained[link]
        turn[event] = position
        for claim in range(events[event].first_claim, events[event].end_claim):
            number = claims[claim].resource
            time_s = since_s[event] if within[event] else claims[claim].begin_s + shift_s[event]
            place = resources[number].first + filled[number]
            filled[number] += 1
            while place > resources[number].first and comes_s[place - 1] > time_s:
                queue[place], comes_s[place] = queue[place - 1], comes_s[place - 1]
                place -= 1
            queue[place], comes_s[place] = claim, time_s
    return Layout(events, claims, resources, template.waits, turn, queue, False)
