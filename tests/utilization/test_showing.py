"""The full statement and the history, printed and drawn."""

import pytest

from railcap.cli.history import print_history
from railcap.cli.utilization import print_utilization
from railcap.figures.hours import hour_profile
from railcap.figures.pyramid import capacity_pyramid
from railcap.figures.years import history_chart
from railcap_contracts.faults import InputError
from railcap_contracts.history import History
from railcap_contracts.results import Provenance
from railcap_contracts.utilization import Utilization
from tests.compressor.figures import rules_of
from tests.studies import line, repeated, study, train
from tests.utilization.statements import history, utilization
from tests.utilization.test_history import coast, recut
from tests.utilization.test_statement import fast_and_slow


def result(kind, found, rules="uic"):
    origin = Provenance(
        study="s",
        version="v",
        date=None,
        parameters={},
        rules=rules_of(rules).rule_set,
        rules_package="",
        railcap_version="0",
    )
    return kind(**dict(found), provenance=origin)


def printed(capsys):
    return " ".join(capsys.readouterr().out.split())


def test_the_print_has_the_reason_the_parts_and_what_is_lacking(capsys):
    print_utilization(result(Utilization, utilization(fast_and_slow(), rules="at"), "at"))
    text = printed(capsys)
    assert "108% over 12 trains take 54 of 60 min, largely because fast and slow trains mix" in text
    assert "heterogeneity 0.94, off optimal speed –, stability –" in text
    assert "A → B window 54.0 10.8 60 108%" in text
    assert "Stability, 2 of 2: The study has no routes table." in text


def test_the_print_has_knock_on_delay_and_framework_paths_over_their_limit(capsys):
    railway = study(line("A B"), repeated("t", "A 7:00, B 7:10", 20, 180, framework=True))
    print_utilization(result(Utilization, utilization(railway, None, "de"), "de"))
    text = printed(capsys)
    assert "A → B peak no bound 4.2 poor" in text
    assert "over the limit of 75% A → B peak 100.0%" in text


def test_the_printed_history_has_old_and_new_side_by_side(capsys):
    print_history(result(History, history({"2000": coast(), "2001": recut()})))
    text = printed(capsys)
    assert "Coast 53% [58%] 42% +5" in text
    assert "2001 A – C 58% A – B 42%; B – C 42%" in text


def test_the_pyramid_leaves_out_what_is_not_known():
    statement = result(Utilization, utilization(fast_and_slow()))
    chart = capacity_pyramid(statement, ("A", "B"))
    labels = [label["text"] for label in chart.layout["annotations"]]
    assert labels[2:4] == ["Heterogeneity<br>0.94", "Stability<br>not known"]
    assert len(chart.data[-1]["x"]) == 3, "two corners and the apex"
    with pytest.raises(InputError, match="no day figure along A, B"):
        capacity_pyramid(statement, ("A", "B"), "day")


def test_the_hours_keep_every_train_when_categories_are_lumped():
    rows = [row for n in range(9) for row in train(f"t{n}", "A 7:00, B 7:10", 300 * n, category=f"<c{n}>")]
    chart = hour_profile(result(Utilization, utilization(study(line("A B"), rows), None)), ("A", "B"))
    *trains, consumption = (trace for trace in chart.data if trace["type"] == "bar")
    assert [bars["y"][7] for bars in trains] == [1] * 6 + [3]
    assert trains[0]["hovertext"][7].endswith("&lt;c0&gt;: 1 train") and consumption["y"][7] == 45


def test_a_curve_breaks_where_the_sections_change():
    found = result(History, history({"2000": coast(), "2001": recut(), "2002": recut()}))
    curve = history_chart(found).data[0]
    assert list(zip(curve["x"], curve["y"], strict=True))[1:] == [
        *((0, 53.33), (1, 58.33)),
        (None, None),
        *((1, 41.67), (2, 41.67)),
    ]
    with pytest.raises(InputError, match="no window figures for 'Inland'"):
        history_chart(found, names=["Inland"])
