"""The worked example of docs/scenarios.md, printed and drawn."""

import io
import zipfile
from importlib.resources import files

import pytest

from railcap.cli.closure import print_closure
from railcap.cli.comparison import print_comparison
from railcap.figures.before_after import before_and_after
from railcap.figures.bundling import bundling
from railcap.railway.scenarios import apply_scenario
from railcap.registry.reading import prepare_study
from railcap.runtime.plugins import load_plugins
from railcap.utilization.comparison import compare_capacity
from railcap_contracts.closure import Closure
from railcap_contracts.comparison import Comparison
from railcap_contracts.results import Provenance
from railcap_contracts.study import ReadOptions, Source
from tests.compressor.figures import capacity, rules_of
from tests.platforms import ROOT
from tests.scenarios.changing import closure, read

WORKS = ROOT / "docs/scenarios/track-works.toml"


@pytest.fixture(scope="module")
def copenhagen():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in (files("railcap") / "examples/copenhagen").iterdir():
            archive.writestr(file.name, file.read_bytes())
    return prepare_study([load_plugins().read_study(Source("example.zip", packed.getvalue()), ReadOptions())])


def origin():
    versions = {"version": "1", "rules_package": "", "railcap_version": "1"}
    return Provenance(study="copenhagen", date=None, parameters={}, rules=rules_of("dk").rule_set, **versions)


def test_the_closure(copenhagen, capsys):
    found = Closure(**dict(closure(copenhagen, "Glostrup Albertslund", None, "dk")), provenance=origin())
    # Nine trains an hour each way, which take 7:10 and a minute of clearing each.
    assert (found.points[-1], found.length_km, found.crossovers.round_trip_s) == ("Høje Taastrup", 7.9, 860)
    assert found.workings[0].consumption_pct == 18 * 490 / 36
    print_closure(found)
    assert "Proposal: alternating, cancel 11 of 18 trains" in capsys.readouterr().out
    assert len(bundling(found).to_plotly().data[0].x) == 6


def test_the_scenario(copenhagen, capsys):
    assert WORKS.read_text("utf-8") in (ROOT / "docs/scenarios.md").read_text("utf-8")
    after = prepare_study([apply_scenario(copenhagen, read(WORKS.read_bytes()))])
    changes = compare_capacity(capacity(copenhagen, None, "dk"), capacity(after, None, "dk"))
    found = Comparison(**dict(changes), provenance=origin(), before=origin())
    first = found.sections[0]
    assert (first.after_section, first.before_trains, first.after_trains) == (
        "Glostrup ↔ Høje Taastrup",
        9,
        12,
    )
    print_comparison(found)
    assert "cancelled 30 trains" in " ".join(capsys.readouterr().out.split())
    assert "Glostrup → Høje Taastrup" in before_and_after(found).to_plotly().layout.yaxis.ticktext
