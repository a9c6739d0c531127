"""The commands as users run them."""

import re
import sys
from pathlib import Path

import pytest

from tests.platforms import RAILCAP, figure, railcap, railcap_json, write_line


def test_help_imports_nothing_heavy():
    done = railcap("--help", command=[sys.executable, "-X", "importtime", "-m", "railcap"])
    assert "capacity" in done.stdout
    assert not re.search(r"\| +(pandas|numpy|pydantic|nats|asyncio)$", done.stderr, re.MULTILINE)


def test_capacity_as_json(line):
    result = railcap_json("capacity", line)
    wanted = {"both_ways": False, "trains": 10, "occupation_s": 1800, "consumption_pct": 50, "level": "free"}
    assert figure(result).items() >= (wanted | {"heterogeneity": 0}).items()
    assert figure(result, "day")["consumption_pct"] == pytest.approx(100 * 1800 / 86400, abs=0.01)
    assert result["provenance"]["rules"]["name"] == "uic"


def test_the_studys_rules_apply_unless_others_are_asked_for(line):
    (line / "study.toml").write_text('rules = "se"')
    assert figure(railcap_json("capacity", line))["level"] == "balance"
    assert figure(railcap_json("capacity", line, "--rules", "uic"))["level"] == "free"


def test_explain_shows_the_chain_and_the_compressed_times(line):
    text = railcap("explain", line, "--from", "Aby", "--to", "Cel", "--window", "7:00-8:00").stdout
    assert "10 trains occupy 30.0 of 60 minutes: 50.0%, free" in text
    assert re.search(r"T0 +T1 .* 180 s", text)
    assert re.search(r"T9 +7:54:00-8:04:00 +7:27:00-7:37:00", text)


def test_bad_input_lists_every_fault(line):
    (line / "links.csv").write_text("from,to,length_km\nA,B,far\nB,C,near\n")
    done = railcap("capacity", line, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert re.findall(r"links\.csv, row (\d), column length_km", done.stderr) == ["2", "3"]
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["capacity", "lost.zip", "gone"], "lost.zip: No such file or directory\n  gone: No such"),
        (["capacity", "line", "--rules", "xx"], "choose from at, de, dk, se, uic"),
        (["paths", "line", "--like", "T0", "--speed", "0"], "--speed 0.0: Input should be greater"),
        (["capacity", "line", "--window", "8-7"], "must end after"),
        (["capacity", "line", "--date", "2018-02-30"], "date '2018-02-30'"),
        (["capacity", "line", "--route-types", "rail"], "takes numbers"),
        (["capacity", "stored:line"], "no study 'line'"),
        (["explain", "line", "--from", "A", "--to", "B"], "no line section runs from A to B"),
        (["import", "line", "--out", "line/links.csv/below"], "Not a directory"),
        (["sections", "example:copenhagen", "--freeze"], "needs one study folder"),
        (["service", "baker"], "choose from compressor, followup, gateway, passengers"),
    ],
)
def test_mistakes_exit_2_with_their_cause(line, arguments, cause):
    done = railcap(*arguments, cwd=line.parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_an_error():
    done = railcap("plugins", command=["sh", "-c", '"$@" >/dev/full', "sh", *RAILCAP])
    assert (done.returncode, "No space left" in done.stderr) == (1, True)
    assert "Traceback" not in done.stderr


def test_a_bad_setting_is_named():
    done = railcap("plugins", RAILCAP_ATTEMPTS="0")
    assert (done.returncode, "RAILCAP_ATTEMPTS" in done.stderr) == (2, True)


def test_an_imported_study_gives_the_same_figures(line, tmp_path):
    (out := tmp_path / "empty").mkdir()
    counts = railcap_json("import", line, "--out", out)
    assert (counts["points"], counts["links"], counts["trains"]) == (3, 2, 10)
    assert figure(railcap_json("capacity", out))["occupation_s"] == 1800


def test_frozen_sections_stay_put(tmp_path):
    line = write_line(tmp_path / "line")
    assert railcap("sections", line, "--freeze").returncode == 0
    assert (line / "sections.csv").read_text(encoding="utf-8-sig").split() == ["from,to,via", "A,C,B"]
    with (line / "timetable.csv").open("a") as timetable:
        timetable.write("Short,A,9:00,9:00\nShort,B,9:05,9:05\n")
    assert [row["points"] for row in railcap_json("sections", line)["sections"]] == [["A", "B", "C"]]
    (line / "sections.csv").unlink()
    assert len(railcap_json("sections", line)["sections"]) == 2


def test_plugins_are_listed():
    assert re.search(r"se +Sweden +1 +120 min +balance, problem, shortage", railcap("plugins").stdout)


def test_the_demo_states_the_example(tmp_path):
    done = railcap("demo", cwd=tmp_path)
    assert "railcap up" in done.stdout and (tmp_path / "railcap-report.html").exists()
    assert (done.returncode, "17 line sections" in done.stdout) == (0, True)
    assert max(map(len, done.stdout.splitlines())) <= 80
