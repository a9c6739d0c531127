"""On-time limits and dispatching rules: the built-in ones, the example's, and faulty ones."""

import datetime
import runpy
from types import SimpleNamespace

import pytest

from railcap.runtime.build import build_of
from railcap.runtime.plugins import load_plugins
from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import InputError
from railcap_contracts.rules import TrainFacts
from tests.platforms import ROOT
from tests.runtime.test_plugins import plugin, rules, with_plugin

TRAIN, FREIGHT = TrainFacts(id="1"), TrainFacts(id="2", category="freight", freight=True)


def dispatching(version="1", **functions):
    return plugin(dispatch_rule=lambda: DispatchRule(name="mine", title="", version=version), **functions)


@pytest.mark.parametrize(
    ("name", "facts", "limit"),
    [
        ("uic", {}, (5, 0)),
        ("at", {"freight": True}, (5, 0)),
        ("se", {}, (5, 59)),
        ("de", {}, (5, 59)),
        ("dk", {"category": "IC"}, (4, 59)),
        ("dk", {"date": datetime.date(2009, 1, 1)}, (4, 59)),
        ("dk", {"date": datetime.date(2008, 12, 31)}, (5, 59)),
        ("dk", {"category": "S-tog"}, (2, 29)),
        ("dk", {"line_type": "suburban"}, (2, 29)),
        ("dk", {"line_type": "suburban", "freight": True}, (9, 59)),
    ],
)
def test_on_time_limits(name, facts, limit):
    assert divmod(load_plugins().rules(name).on_time_s(TrainFacts(id="1", **facts)), 60) == limit


def test_the_built_in_dispatching_rules():
    fixed, first, priority = map(load_plugins().dispatcher, ("fixed-order", "first-come", "priority"))
    assert [each.rule.keeps_order for each in (fixed, first, priority)] == [True, False, False]
    assert first.rank(TRAIN, 0) == first.rank(FREIGHT, 600)
    express_freight = FREIGHT.model_copy(update={"priority": 1})
    assert [priority.rank(train, 0) for train in (express_freight, TRAIN, FREIGHT)] == [1, 2, 3]
    with pytest.raises(InputError, match="no dispatching rule 'fifo'; choose from first-come, fixed-order"):
        load_plugins().dispatcher("fifo")


def test_the_example_lets_on_time_trains_go_first():
    plugins = with_plugin(SimpleNamespace(**runpy.run_path(ROOT / "plugins/example/railcap_ruritania.py")))
    dispatcher, own = plugins.dispatcher("on-time-first"), plugins.rules("ruritania")
    assert (own.on_time_s(TRAIN), own.on_time_s(FREIGHT)) == (179, 300)
    assert dispatcher.rule.delay_steps_s == (180,)
    assert dispatcher.rank(TRAIN, 0) == dispatcher.rank(TRAIN, 179) < dispatcher.rank(TRAIN, 180)


@pytest.mark.parametrize("rank", [None, float("nan"), float("inf"), "first"])
def test_a_rank_that_is_no_number_names_the_plugin(rank):
    with pytest.raises(PluginError, match="plugin odd"):
        with_plugin(dispatching(rank=lambda: rank)).dispatcher("mine").rank(TRAIN, 0)


@pytest.mark.parametrize("limit", [-1, 2.5, True, "5:00"])
def test_a_limit_that_is_not_seconds_names_the_plugin(limit):
    with pytest.raises(PluginError, match="plugin odd"):
        with_plugin(rules(on_time_s=lambda: limit)).rules("mine").on_time_s(TRAIN)


def test_a_name_is_taken_once_and_a_new_version_is_a_new_build():
    one, other = with_plugin(dispatching()), with_plugin(dispatching("2"))
    assert build_of(one.listing()) != build_of(other.listing())
    with pytest.raises(PluginError, match="another plugin has a dispatching rule"):
        one.register(dispatching(), "again")
