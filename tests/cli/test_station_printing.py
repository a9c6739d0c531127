"""The printed stations, on Landex's station A."""

from railcap.cli.stations import print_stations
from tests.layouts import landex_station, report


def printed(capsys, result):
    print_stations(result)
    return " ".join(capsys.readouterr().out.split())


def test_one_point_shows_its_measures_and_conflict_table(capsys):
    text = printed(capsys, report(landex_station("A")))
    assert "0.86 by layout, 0.71 by probability, 0.38 by Potthoff" in text
    assert "1 O · D · 2 · O X C 3 D X # X 4 · C X #" in text


def test_all_points_say_what_is_lacking(capsys):
    text = printed(capsys, report(landex_station("A"), None, limit_pct=45))
    assert "S 30 50% over track 3 0.86 0.71 0.38" in text
    assert "consumption and growth (2 points)" in text
