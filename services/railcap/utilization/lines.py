"""Railway lines, and their figures (Landex 5.7): a line is as full as its fullest section."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from railcap.railway.arrays import NONE, components
from railcap.railway.model import compile_railway
from railcap.railway.network import Network
from railcap_contracts.capacity import Assumption
from railcap_contracts.rules import Period
from railcap_contracts.study import Study
from railcap_contracts.utilization import LineFigure, SectionBalance


class Lines:
    def __init__(self, study: Study) -> None:
        self._network = network = compile_railway(study).network
        names: list[str] = study.links["line"].tolist()
        self._given = set(names) - {""}
        self._unnamed = names.count("")
        for name, links in _stretches(network, names):
            for link in links:
                names[link] = name
        self._of_link = names
        self._length_km: dict[str, float] = defaultdict(float)
        for name, length_km in zip(names, network.length_km.tolist(), strict=True):
            self._length_km[name] += length_km

    def along(self, points: Sequence[str]) -> tuple[str, ...]:
        index, arcs_from = self._network.point_index, self._network.arcs_from
        links = (arcs_from[index[start]][index[end]] // 2 for start, end in pairwise(points))
        return tuple(dict.fromkeys(self._of_link[link] for link in links))

    def figures(self, sections: Sequence[SectionBalance], levels: Sequence[str]) -> list[LineFigure]:
        """In the order of each line's best-ranked section, if the sections come in that of a statement."""
        groups: dict[str, dict[Period, list[SectionBalance]]] = defaultdict(lambda: defaultdict(list))
        for section in sections:
            for line in section.lines:
                groups[line][section.period].append(section)
        return [
            self._figure(line, rows, levels) for line, periods in groups.items() for rows in periods.values()
        ]

    def assumptions(self) -> Iterator[Assumption]:
        if self._unnamed:
            text = (
                "Links with no `line` make a line from one branch or end of the network to the next "
                f"({self._unnamed:,} of {len(self._of_link):,} links)"
            )
            yield Assumption(table="links", column="line", count=self._unnamed, text=text)

    def _figure(self, line: str, rows: list[SectionBalance], levels: Sequence[str]) -> LineFigure:
        fullest = max(rows, key=lambda row: row.consumption_pct)
        return LineFigure(
            line=line,
            given=line in self._given,
            period=fullest.period,
            consumption_pct=fullest.consumption_pct,
            level=max((row.level for row in rows), key=levels.index),
            order_kept=fullest.order_kept,
            from_=fullest.from_,
            to=fullest.to,
            from_name=fullest.from_name,
            to_name=fullest.to_name,
            both_ways=fullest.both_ways,
            points=fullest.points,
            sparse=fullest.sparse,
            sections=len({row.rank for row in rows}),
            length_km=round(self._length_km[line], 3),
        )


def _stretches(network: Network, names: list[str]) -> Iterator[tuple[str, list[int]]]:
    """The unnamed links, joined wherever the line runs on, each lot with a name that no other line has."""
    unnamed = np.array([not name for name in names], dtype=bool)
    arcs = np.flatnonzero(network.next_arc != NONE)
    one, other = arcs // 2, network.next_arc[arcs] // 2
    joined = unnamed[one] & unnamed[other]
    label = components(len(names), one[joined], other[joined]).tolist()
    stretches = defaultdict(list)
    for link in np.flatnonzero(unnamed).tolist():
        stretches[label[link]].append(link)

    # A stretch ends wherever a track comes in or goes out that is not its own.
    arc_from, arc_to, is_open = network.arc_from.tolist(), network.arc_to.tolist(), network.arc_open.tolist()
    continued, continuing = set(arcs[joined].tolist()), set(network.next_arc[arcs[joined]].tolist())
    described = []
    for links in stretches.values():
        own = [arc for link in links for arc in (2 * link, 2 * link + 1) if is_open[arc]]
        ends = {arc_to[arc] for arc in own if arc not in continued}
        ends |= {arc_from[arc] for arc in own if arc not in continuing}
        inner = sorted(network.names[point] for point in {arc_to[arc] for arc in own} - ends)
        title = " – ".join(sorted(network.names[point] for point in ends))
        described.append((title if len(ends) > 1 else f"Ring through {title or inner[0]}", inner[:1], links))

    repeats, used = Counter(title for title, _, _ in described), Counter(set(names))
    for title, via, links in sorted(described):
        name = f"{title} via {via[0]}" if repeats[title] > 1 and via else title
        used[name] += 1
        yield (name if used[name] == 1 else f"{name} ({used[name]})"), links
