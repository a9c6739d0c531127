import pytest

from railcap_contracts.rules import Load
from tests.compressor.figures import rules_of


@pytest.mark.parametrize(
    ("rules", "line_type", "period", "levels"),
    [
        ("uic", "mixed", "peak", {64.9: "free", 65: "near", 75: "near", 75.1: "over"}),
        ("uic", "high-speed", "day", {49.9: "free", 50: "near", 60: "near", 60.1: "over"}),
        ("uic", "suburban", "peak", {74.9: "free", 85: "near", 85.1: "over"}),
        ("dk", "suburban", "day", {59.9: "free", 70: "near", 70.1: "over"}),
        ("se", "mixed", "peak", {60.4: "balance", 60.5: "problem", 80.4: "problem", 80.5: "shortage"}),
        ("se", "suburban", "day", {60: "balance", 61: "problem", 81: "shortage"}),
    ],
)
def test_levels(rules, line_type, period, levels):
    window_s = 86400 if period == "day" else rules_of(rules).rule_set.peak_s
    loads = {
        pct: Load(consumption_pct=pct, period=period, window_s=window_s, line_type=line_type)
        for pct in levels
    }
    assert {pct: rules_of(rules).level(load) for pct, load in loads.items()} == levels
