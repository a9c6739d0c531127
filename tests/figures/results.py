"""Real results of tiny invented studies, to draw."""

from railcap_contracts.results import Explanation, Provenance, Statement
from tests.compressor.figures import capacity, detail, rules_of
from tests.studies import line, repeated, study, train

HOSTILE = ("<script>alert(1)</script>", "<b>%{x} &amp; $1$</b>", "=1+1")


def provenance(rules, version="1"):
    return Provenance(
        study="invented",
        version=version,
        date=None,
        parameters={},
        rules=rules_of(rules).rule_set,
        rules_package="",
        railcap_version="0",
    )


def statement(of, rules="uic", window=None, version="1"):
    return Statement(**dict(capacity(of, window, rules)), provenance=provenance(rules, version))


def explanation(of, ends, window="7:00-8:00", rules="uic"):
    return Explanation(**dict(detail(of, ends, window, rules)), provenance=provenance(rules))


def plain_line(trains=10, every_s=360, points=None, **columns):
    """Equal trains from A to C, from 7:00. Each needs a headway of 180 s."""
    links = line("A B C", **{"tracks": 2, "headway_s": 180} | columns)
    return study(links, repeated("T", "A 7:00, B 7:05, C 7:10", trains, every_s), points)


def one_way_pair():
    """Two sections that share A-B, and then part: one runs on to D by C, and the other comes back by X."""
    links = line("A B") + line("B C D X B", one_way=True, tracks=1)
    places = {"A": (0, 0), "B": (0, 0.1), "C": (-0.02, 0.15), "X": (0.02, 0.15), "D": (0, 0.2)}
    points = {point: {"lat": lat, "lon": lon} for point, (lat, lon) in places.items()}
    sections = [{"from": "A", "to": "D", "via": "C"}, {"from": "D", "to": "A", "via": "X"}]
    return study(links, train("T", "A 7:00, B 7:05, C 7:10, D 7:15"), points, sections=sections)


def named(chart, name, axis=None):
    return [each for each in chart.data if each.get("name") == name and each.get("xaxis") == axis]


def paths(*traces):
    """The (x, y) vertices of traces, split at their gaps."""
    found = []
    for trace in traces:
        found.append([])
        for x, y in zip(trace["x"], trace["y"], strict=True):
            found.append([]) if x is None else found[-1].append((x, y))
    return [path for path in found if path]


def legend(chart):
    return [trace["meta"]["name"] for trace in chart.data if trace["showlegend"]]
