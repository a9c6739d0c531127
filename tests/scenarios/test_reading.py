import pytest

from railcap.runtime.plugins import Plugins
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import InputError
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from tests.scenarios.changing import read

TEXT = """name = "Øst"
[[cancel_trains]]
train = 101
[[close_track]]
from = "Åby"
to = "B"
[[cancel_trains]]
line = ["A", "B*"]
during = "7-9"
"""


def faults_of(text):
    with pytest.raises(InputError) as refused:
        read(text)
    return [str(fault) for fault in refused.value.faults]


def test_changes_keep_the_order_of_the_file():
    first, second, third = read(TEXT).changes
    assert (first.train, first.row, second.from_, second.row) == (("101",), 2, "Åby", 4)
    assert (third.line, third.during.start_s, third.during.end_s) == (("A", "B*"), 25200, 32400)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_however_it_is_saved(encoding):
    assert read(TEXT.replace("\n", "\r\n").replace(" = ", "\xa0= ").encode(encoding)) == read(TEXT)


def test_loose_spellings():
    scenario = read(
        '[Copy-Trains]\nTrain = "1"\ndeparture = 07:05:00\nuntil = "25:00"\nevery_min = 30', "a.toml.txt"
    )
    (copy,) = scenario.changes
    assert (scenario.name, copy.kind, copy.departures, copy.until) == ("a", "copy_train", (25500,), 90000)


def test_every_fault_names_its_change_and_key():
    assert faults_of(
        '[[clos_track]]\n[[restrict_speed]]\nfrom = "A"\nspeed = 40\n'
        '[[change_line]]\nfrom = "A"\nto = "B"\nheadway = 3\n[[cancel_trains]]\n'
        '[[add_train]]\ntrain = "x"\n'
        'calls = [{ pont = "A", departure = "7:00" }, { point = "B", arrival = 7.5 }]'
    ) == [
        "works.toml, row 1: there is no change called 'clos_track'; did you mean 'close_track'?",
        "works.toml, row 2: change 2 (restrict_speed): there is no key 'speed'; did you mean 'speed_kmh'?",
        "works.toml, row 2: change 2 (restrict_speed): to is missing",
        "works.toml, row 5: change 3 (change_line): there is no key 'headway'; did you mean 'headway_s'?",
        "works.toml, row 9: change 4 (cancel_trains): give train, line, category, at or during",
        "works.toml, row 10: change 5 (add_train): there is no key 'pont'; did you mean 'point'?",
        'works.toml, row 10: change 5 (add_train): arrival: 7.5 is not a time; write it in quotes, as "7:05"',
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it changes nothing"),
        ("[[close_track]]\nfrom = A", "row 2: this is not TOML"),
        ('close_track = "A"', "on a line of its own"),
        ('[[close_track]]\nfrom = "A"\nto = "B"\ntracks = 0', "tracks: 0 should be greater"),
        ('[[close_track]]\nfrom = "A"\nto = "B"\ntracks = true', "not true or false"),
        ('[[shift_trains]]\nline = "A"\nby_min = nan', "by_min: nan should be a finite"),
        ('[[cancel_trains]]\nduring = "9-7"', "must end after it starts"),
        ('[[cancel_trains]]\nline = "A"\ntrain = []\nkind = "x"', "there is no key 'kind'"),
    ],
)
def test_refusals(text, cause):
    (fault,) = faults_of(text)
    assert cause in fault


def test_another_kind_of_file_is_named():
    with pytest.raises(InputError, match=r"a\.csv: is not a scenario"):
        read("from,to", "a.csv")


def test_a_plugin_that_returns_no_scenario_is_named():
    class Odd:
        railcap_format = staticmethod(hookimpl(lambda: Format(name="odd", title="Odd")))
        railcap_read_scenario = staticmethod(hookimpl(lambda source: "changes"))

    plugins = Plugins()
    plugins.register(Odd(), "odd")
    with pytest.raises(PluginError, match=r"plugin odd .*not a Scenario"):
        plugins.read_scenario(Source("a.toml", b""))
