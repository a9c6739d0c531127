"""The traffic facts that a rule set is given, and the limit on framework contracts."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from railcap.compressor.statement import state_capacity
from railcap.registry.sections import cut_sections
from railcap_contracts.errors import PluginError
from tests.compressor.figures import capacity, figure, rules_of, window_of
from tests.studies import line, repeated, study, train


def traffic_of(railway):
    told, rules = [], rules_of("de")
    spy = SimpleNamespace(
        rule_set=rules.rule_set,
        level=rules.level,
        knock_on=lambda traffic: told.append(traffic) or rules.knock_on(traffic),
    )
    state_capacity(railway, cut_sections(railway, rules), spy, window_of("7:00-8:00"))
    (traffic,) = told
    return traffic


def test_the_mix_of_three_fast_trains_and_a_slow_one():
    """Of 16 pairs, the 3 of slow before fast need 8 min and the rest 3."""
    rows = repeated("fast", "A 7:00, B 7:10", 3, 600, priority=1)
    rows += train("slow", "A 7:40, B 7:55", priority=2, category="Freight")
    found = traffic_of(study(line("A B"), rows, late_pct=30))
    assert (found.trains, found.headway_s, found.buffer_s) == (4, 236.25, 900 - 236.25)
    assert (found.equal_rank_share, found.equal_rank_headway_s) == (10 / 16, 180)
    assert (found.unequal_rank_headway_s, found.passenger_share) == (330, 0.75)
    assert (found.late_share, found.lateness_s) == (0.3, None)


def test_two_tracks_in_one_direction_are_two_queues():
    rows = repeated("a", "A 7:00, B 7:10", 6, 600) + repeated("b", "A 7:01, B 7:11", 6, 600)
    found = traffic_of(study(line("A B", tracks=4), rows))
    assert (found.trains, found.headway_s, found.buffer_s) == (12, 180, 420)


def test_knock_on_delay_by_hand():
    """z = b = t = 300 s, e = 1 - 1/e: 6 trains × 0.375 × 300 / (1 + e) × 2e² = 330.5 s, against 252.1."""
    railway = study(line("A B", headway_s=300), repeated("t", "A 7:00, B 7:10", 6, 600))
    found = figure(railway, "A B", rules="de")
    assert (found.knock_on_s, found.permitted_knock_on_s, found.level) == (330.5, 252.1, "risky")
    empty = figure(railway, "B A", rules="de")
    assert (empty.knock_on_s, empty.permitted_knock_on_s, empty.level) == (None, None, "premium")
    assumed = " ".join(each.text for each in capacity(railway, rules="de").assumptions)
    for words in ("set late_pct", "set lateness_s", "under four hours", "framework column is empty"):
        assert words in assumed


def test_with_no_buffer_the_delay_has_no_bound():
    railway = study(line("A B", headway_s=300), repeated("t", "A 7:00, B 7:10", 12, 300))
    found = figure(railway, "A B", rules="de")
    assert (found.knock_on_s, found.permitted_knock_on_s, found.level) == (None, 252.1, "poor")


def test_a_rule_set_that_asks_for_traffic_must_answer():
    rules = replace(rules_of("uic"), rule_set=rules_of("de").rule_set)
    railway = study(line("A B"), train("t", "A 7:00, B 7:10"))
    with pytest.raises(PluginError, match="plugin uic sets knock_on, but gives no answer"):
        state_capacity(railway, cut_sections(railway, rules), rules)


@pytest.mark.parametrize(("bound", "pct", "over"), [(0, 0, False), (15, 75, False), (16, 80, True)])
def test_framework_paths_are_compressed_alone_in_their_own_peak(bound, pct, over):
    rows = repeated("free", "A 7:00, B 7:10", 19, 180, framework=False)
    rows += repeated("bound", "A 16:00, B 16:10", bound, 180, framework=True)
    found = figure(study(line("A B"), rows), "A B", "peak", rules="de")
    assert (found.consumption_pct, found.framework_pct, found.over_framework_limit) == (95, pct, over)
    assert figure(study(line("A B"), rows), "A B", "peak").framework_pct is None


def test_a_portion_under_contract_binds_the_path_of_its_train():
    rows = train("main", "A 7:00, B 7:10") + train("other", "A 7:30, B 7:40")
    rows += train("portion", "A 7:00, B 7:10", coupled_to="main", framework=True)
    assert figure(study(line("A B"), rows), "A B", rules="de").framework_pct == 5
