import inspect
from importlib.metadata import EntryPoint

import pandas as pd
import pytest

from railcap.runtime.plugins import Plugins, load_plugins
from railcap_contracts import hooks
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import InputError
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import Load, PointFacts, RuleSet
from railcap_contracts.study import Format, ReadOptions, Source, Study
from railcap_plugins.formats import study as study_format
from railcap_plugins.rules import uic
from tests.platforms import ROOT, figure

LOAD = Load(consumption_pct=99, period="peak", window_s=3600, line_type="mixed")
SOURCE = Source("a.txt", b"text")


def plugin(**functions):
    marked = {f"railcap_{name}": staticmethod(hookimpl(function)) for name, function in functions.items()}
    return type("Plugin", (), marked)()


def rules(**functions):
    return plugin(rule_set=lambda: RuleSet(name="mine", title="Mine"), **functions)


def a_format(**functions):
    return plugin(format=lambda: Format(name="mine", title="Mine"), **functions)


def with_plugin(module):
    plugins = Plugins()
    plugins.register(uic, "uic")
    plugins.register(study_format, "study")
    plugins.register(module, "odd")
    return plugins


def test_the_built_in_plugins_load():
    listing = load_plugins().listing()
    assert {info.name for info in listing if not info.refused} >= {"uic", "dk", "se", "study", "gtfs"}


def test_what_a_rule_set_leaves_open_falls_to_the_base_rules():
    mine = with_plugin(rules(cuts_at=lambda point: False if point.id == "X" else None)).rules("mine")
    assert mine.cuts_at(PointFacts(id="X", kind="junction", junction=True)) is False
    assert mine.cuts_at(PointFacts(id="Y", kind="junction", junction=True)) is True
    assert mine.level(LOAD) == "over"


def test_one_rule_set_does_not_change_another():
    assert with_plugin(rules(level=lambda load: "free")).rules("uic").level(LOAD) == "over"


def test_unknown_rules_list_the_known():
    with pytest.raises(InputError, match=r"'xx'; choose from mine, uic"):
        with_plugin(rules()).rules("xx")


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (plugin(), "no rule set, dispatching rule, format or feed"),
        (a_format(read_feed=lambda: None), "reads a feed but names none"),
        (rules(rank=lambda: 1), "names no dispatching rule"),
        (a_format(on_time_s=lambda: 1), "names no rule set"),
        (rules(read_table=lambda: None), "names no format"),
        (rules(levle=lambda load: "free"), "unknown hook 'railcap_levle'"),
        (rules(level=lambda pct: "free"), "pct"),
        (a_format(level=lambda load: "free"), "names no rule set"),
        (rules(read_study=lambda source: None), "names no format"),
        (plugin(rule_set=lambda: "mine"), "not a RuleSet"),
        (plugin(rule_set=lambda: RuleSet(name="uic", title="")), "another plugin has a rule set"),
        (plugin(format=lambda: Format(name="study", title="")), "another plugin has a format"),
        (plugin(rule_set=lambda: RuleSet(name="mine", title="", levels=("ok",))), "no railcap_level"),
    ],
)
def test_a_wrong_plugin_is_refused_and_leaves_no_trace(wrong, cause):
    plugins = Plugins()
    plugins.register(uic, "uic")
    plugins.register(study_format, "study")
    with pytest.raises(PluginError, match=f"plugin odd .*{cause}"):
        plugins.register(wrong, "odd")
    plugins.register(rules(), "odd")
    assert plugins.rules("mine").level(LOAD) == "over"


def test_a_plugin_that_cannot_be_imported_is_listed_and_named_when_missed():
    plugins = with_plugin(rules())
    plugins.load(EntryPoint("lost", "no_such_module", "railcap"))
    assert "no_such_module" in plugins.listing()[-1].refused
    with pytest.raises(InputError, match="plugin lost cannot be imported"):
        plugins.rules("lost")


@pytest.mark.parametrize(
    ("level", "cause"),
    [
        (lambda load: 1 / 0, "ZeroDivisionError"),
        (lambda load: 3, "not a str"),
        (lambda load: "?", "not one of"),
    ],
)
def test_nonsense_from_a_rule_names_the_plugin(level, cause):
    with pytest.raises(PluginError, match=f"plugin odd .*{cause}"):
        with_plugin(rules(level=level)).rules("mine").level(LOAD)


def test_a_format_reads_and_writes():
    study = Study()
    mine = a_format(read_study=lambda source: study, write_study=lambda study: {"a.txt": b"text"})
    assert with_plugin(mine).read_study(SOURCE, ReadOptions()) is study
    assert with_plugin(mine).write_study(study, "mine") == {"a.txt": b"text"}


def test_a_source_that_no_format_takes_is_named():
    with pytest.raises(InputError, match=r"a\.txt: is in no format"):
        with_plugin(rules()).read_study(SOURCE, ReadOptions())


def test_a_study_with_the_wrong_columns_names_the_plugin():
    mine = a_format(read_study=lambda source: Study(points=pd.DataFrame({"id": ["A"]})))
    with pytest.raises(PluginError, match=r"plugin odd .*points"):
        with_plugin(mine).read_study(SOURCE, ReadOptions())


@pytest.mark.parametrize("files", [{"../a.csv": b""}, {"..": b""}, {"a.csv": "text"}])
def test_a_writer_returns_only_bytes_by_plain_name(files):
    with pytest.raises(PluginError, match="plugin odd"):
        with_plugin(a_format(write_study=lambda study: files)).write_study(Study(), "mine")


async def test_a_plugin_that_raises_fails_that_job_and_the_service_lives_on(network, line):
    plugins = with_plugin(rules(level=lambda load: 1 / 0))
    async with network.host(plugins=plugins), network.client() as client:
        study = await client.store(line)
        with pytest.raises(PluginError, match="plugin odd raised ZeroDivisionError in railcap_level"):
            await client.capacity(study, rules="mine")
        assert figure(await client.capacity(study))["consumption_pct"] == 50


def test_every_hook_is_documented():
    manual = (ROOT / "docs/plugins.md").read_text()
    for name, hook in inspect.getmembers(hooks, inspect.isfunction):
        assert f"`{name}({', '.join(inspect.signature(hook).parameters)})`" in manual
