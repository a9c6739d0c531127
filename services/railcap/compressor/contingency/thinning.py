"""Which trains to cancel first."""

from collections import Counter
from collections.abc import Iterator, Sequence

from railcap.compressor.contingency.stretch import Traffic
from railcap_contracts.capacity import Window

RULE = (
    "Trains are cancelled evenly from both directions: the lowest priority first, a line's last train last, "
    "and else the one that leaves the shortest gap. Another choice may need fewer"
)


def cancelling_order(traffic: Traffic, window: Window, trains: Sequence[int]) -> Iterator[int]:
    """Every one of the trains, which are given in order of entry, in the order that they should go."""
    rows, offsets_s, window_s = traffic.rows, traffic.offsets_s(window), window.end_s - window.start_s
    ways = [[at for at in trains if (rows[at].from_km > rows[at].to_km) == back] for back in (False, True)]
    planned = [max(len(way), 1) for way in ways]

    def harm(way: list[int], place: int, per_line: Counter[str]) -> tuple[float, bool, int]:
        before, after = way[place - 1], way[(place + 1) % len(way)]
        gap_s = (offsets_s[after] - offsets_s[before]) % window_s or window_s
        return -traffic.priorities[way[place]], per_line[rows[way[place]].line] == 1, gap_s

    while any(ways):
        # From the direction that would keep the greater share of its trains.
        way = max(zip(ways, planned, strict=True), key=lambda pair: (len(pair[0]) - 0.5) / pair[1])[0]
        per_line = Counter(rows[at].line for at in way)
        yield way.pop(min(range(len(way)), key=lambda place: harm(way, place, per_line)))
