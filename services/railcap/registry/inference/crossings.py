"""Where opposing trains cross on single track."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.registry.inference.gaps import KNOWN_STATION_S, NEARBY_S, SHORTFALL_WEIGHT, Gaps
from railcap.registry.inference.leeway import Leeway
from railcap.registry.inference.meets import find_opposing


def opposing_gaps(leeway: Leeway, is_station: Flags, clearing_s: int) -> Ints:
    """Rows of an arrival from single track, the departure that waits for it, and the days between the two.

    Each point where trains cross is marked as a station.
    """
    timetable, tracks = leeway.timetable, leeway.network.tracks
    pairs = find_opposing(leeway, NEARBY_S, tracks == 1)
    # Trains that are both at a point at once meet there, and so do those that overlap on the link.
    dwell_s = timetable.departure_s - timetable.arrival_s
    standing_s = dwell_s[[pairs.out, pairs.out + 1]] + dwell_s[[pairs.back + 1, pairs.back]]
    meets = pairs.where((pairs.overlap_s + standing_s).min(axis=0) >= 0)
    single_arc = np.where(tracks[leeway.own_arc // 2] == 1, leeway.own_arc, NONE)

    gaps = Gaps()
    # The meets with the least choice go first, and make the stations that the others prefer.
    order = np.argsort((meets.overlap_s - meets.least_overlap_s).sum(axis=0), kind="stable")
    for out, back, days_s in np.column_stack([meets.out, meets.back, meets.days_s])[order].tolist():
        if (out, back) not in gaps.settled:
            _Meet(leeway, single_arc, out + back + 1, days_s).place(out, is_station, clearing_s, gaps)

    apart = pairs.where(gaps.unsettled(pairs.out, pairs.back))
    out_first = [2 * apart.out + 2, 2 * apart.back + 1, -apart.days_s]
    back_first = [2 * apart.back + 2, 2 * apart.out + 1, apart.days_s]
    return np.vstack(
        [gaps.as_array(), np.where(apart.overlap_s[1] < apart.overlap_s[0], out_first, back_first).T]
    )


@dataclass(frozen=True)
class _Meet:
    """Places go by the calls of the train that runs the link as it is listed."""

    leeway: Leeway
    single_arc: Ints
    total: int
    """At every point that both trains pass, the numbers of their calls have this sum."""
    days_s: int

    def place(self, out: int, is_station: Flags, clearing_s: int, gaps: Gaps) -> None:
        """Choose the point for a meet that the spread times put on the link after this call."""
        timetable = self.leeway.timetable
        first, last = out, out + 1
        while self._shares(first - 1) and self._shortfall_s(first, 0) == 0:
            first -= 1
        while self._shares(last) and self._shortfall_s(last, 0) == 0:
            last += 1

        def cost_s(call: int) -> int:
            moved_s = self._overlap_s(call, timetable.event_s, timetable.event_s)
            new_station_s = 0 if is_station[timetable.point[call]] else KNOWN_STATION_S
            return max(moved_s, 0) + SHORTFALL_WEIGHT * self._shortfall_s(call, clearing_s) + new_station_s

        chosen = min(range(first, last + 1), key=cost_s)
        is_station[timetable.point[chosen]] = True
        for call in filter(self._shares, range(first - 1, last + 1)):
            gaps.settled.add((call, self.total - call - 1))
            gaps.rows.append(self._gap(call, is_first=call < chosen))

    def _shares(self, call: int) -> bool:
        """The link after this call is single track that the other train runs the other way."""
        return bool(self.single_arc[call] ^ 1 == self.single_arc[self.total - call - 1])

    def _gap(self, call: int, is_first: bool) -> tuple[int, int, int]:
        """On the link after this call."""
        other = self.total - call - 1
        return (
            (2 * call + 2, 2 * other + 1, -self.days_s)
            if is_first
            else (2 * other + 2, 2 * call + 1, self.days_s)
        )

    def _overlap_s(self, call: int, arrival_s: Ints, departure_s: Ints) -> int:
        """For a crossing at this call: how long before the opposing train is in a train would leave."""
        gaps = [self._gap(link, is_first=link < call) for link in (call - 1, call) if self._shares(link)]
        return max(int(arrival_s[first] + days_s - departure_s[second]) for first, second, days_s in gaps)

    def _shortfall_s(self, call: int, gap_s: int) -> int:
        return max(self._overlap_s(call, self.leeway.earliest_s, self.leeway.latest_s) + gap_s, 0)
