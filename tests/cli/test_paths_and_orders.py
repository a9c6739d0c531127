"""What is printed and drawn of paths, saturation and train orders."""

from railcap.cli.orders import print_orders
from railcap.cli.paths import print_paths, print_saturation
from railcap.compressor import order_range
from railcap.figures.free_paths import capacity_shares, path_diagram
from railcap_contracts.orders import OrderComparison
from railcap_contracts.paths import Paths, Saturation
from railcap_contracts.results import Provenance
from tests.compressor.figures import rules_of
from tests.compressor.test_orders import MIXED, compared
from tests.compressor.test_paths import FREIGHT, filled, found
from tests.studies import line, repeated, seconds, study, train

CROSSING = study(line("A B C", tracks=1), train("x", "C 7:05, B 7:15, A 7:25"))


def as_result(kind, content):
    names = dict.fromkeys(("study", "version", "rules_package", "railcap_version"), "test")
    origin = Provenance(**names, date=None, parameters={}, rules=rules_of("uic").rule_set)
    return kind.model_validate_json(kind(**dict(content), provenance=origin).model_dump_json())


def words(capsys):
    return " ".join(capsys.readouterr().out.split())


def test_a_path_is_printed_with_its_stops_and_drawn_among_the_trains(capsys):
    result = as_result(Paths, found(CROSSING, **FREIGHT))
    print_paths(result)
    assert "path-1 7:03:46 7:26:14 2.5 min B" in (printed := words(capsys))
    assert "B 7:14:00 7:16:00" in printed
    trains, paths, *_ = path_diagram(result).data
    assert trains["y"][1:-1] == [20, 10, 0]
    assert paths["x"][1:-1] == [seconds(time) for time in ("7:03:46", "7:14", "7:16", "7:26:14")]


def test_no_path_is_said_in_words(capsys):
    result = as_result(Paths, found(CROSSING, "7:10-7:11", **FREIGHT))
    print_paths(result)
    assert "Nothing fits" in words(capsys)
    assert path_diagram(result).data[-1]["name"] == "Paths to C (0)"


def test_the_three_shares_are_printed_and_drawn(capsys):
    given = study(line("A B"), repeated("x", "A 0:00, B 0:10", 144, 600))
    result = as_result(Saturation, filled(given, like="x0"))
    print_saturation(result)
    assert "A → B 144 288 30 60 10" in words(capsys)
    assert [bars["x"] for bars in capacity_shares(result).data[:3]] == [[30], [60], [10]]


def test_a_bound_is_printed_with_its_direction(capsys, monkeypatch):
    monkeypatch.setattr(order_range, "MOST_STEPS", 0)
    print_orders(as_result(OrderComparison, compared(MIXED)))
    assert "A → B 4 ≤ 33.3 46.7 ≥ 46.7 44.0" in words(capsys)
