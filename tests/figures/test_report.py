"""The report, as the command writes it. tests/dashboard opens it in a browser."""

import json
import re
from types import SimpleNamespace

from railcap.figures import day_profile, words
from railcap.figures.report import fullest, report
from tests.figures.results import explanation, plain_line, statement
from tests.platforms import figure, railcap
from tests.studies import line, repeated, study


def test_the_report_has_the_figures_the_charts_and_the_provenance(line, tmp_path):
    done = railcap("capacity", line, "--window", "7:00-7:30", "--json", "--report", tmp_path / "out.html")
    stated, page = json.loads(done.stdout), (tmp_path / "out.html").read_text("utf-8")
    assert figure(stated, "window")["consumption_pct"] == 50
    assert "1. Aby → Cel, window 7:00–7:30" in page and "15 min of 30 min" in page
    assert stated["provenance"]["version"] in page
    assert all(each["text"].replace("'", "&#39;") in page for each in stated["assumptions"])
    charts = [json.loads(each)["layout"]["meta"] for each in re.findall("data-figure>(.*?)</script>", page)]
    assert [chart["chart"] for chart in charts] == ["map", "profile", "diagram"]


def test_the_report_does_not_overwrite_what_is_no_report(line, tmp_path):
    before = (line / "links.csv").read_bytes()
    for path, cause in (
        (line / "links.csv", "must end in .html"),
        (tmp_path / "no/out.html", "no such folder"),
    ):
        done = railcap("capacity", line, "--report", path)
        assert (done.returncode, cause in done.stderr) == (2, True)
    assert (line / "links.csv").read_bytes() == before


def test_a_section_is_explained_by_its_day_where_its_peak_is_sparse():
    rows = repeated("T", "A 7:00, B 7:05", 10, 360) + repeated("S", "C 7:00, B 7:05", 2, 360)
    chosen = fullest(statement(study(line("A B C D"), rows)))
    assert [(each.from_, each.to, each.period) for each in chosen] == [("A", "B", "peak"), ("C", "B", "day")]


def test_a_figure_says_what_sets_its_level_and_what_it_is_the_sum_of():
    uic, de, at = (explanation(plain_line(), "A C", rules=rules) for rules in ("uic", "de", "at"))
    assert words.level_ground(uic.figure, ["free", "over"]) == ("Limit before “over”", "75%")
    assert [shape["y0"] for shape in day_profile(uic).layout["shapes"]] == [75]
    assert "permitted" in words.level_ground(de.figure, ["over"])[1]
    assert words.occupied(at.figure) == "30 min + 6 min of supplements, of 60 min"
    assert words.occupied(uic.figure.model_copy(update={"order_kept": False})) == "≥30 min of 60 min"


def test_the_report_says_that_a_sparse_peak_is_higher_than_the_fullest():
    links = line("A B", headway_s=60) + line("X Y", headway_s=600)
    rows = repeated("T", "A 7:00, B 7:05", 10, 360) + repeated("S", "X 7:00, Y 7:05", 4, 900)
    version = SimpleNamespace(title="t", trains=14, points=4, sources=())
    page = " ".join(report(version, statement(study(links, rows))).split())
    assert "With sparse peaks ranked by their day, the fullest section is <b>A → B" in page
    assert "1 such figure is higher, up to 66.7% on X → Y" in page
