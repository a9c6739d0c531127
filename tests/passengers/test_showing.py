"""The commands, routes and charts, on the late feeder of `branch`."""

import httpx
import pytest

from railcap.figures.passengers import delay_distribution, punctuality_by_hour, train_loads
from railcap.passengers.journey import tell_journey
from railcap_contracts.faults import InputError
from railcap_contracts.passengers import FollowJourney
from tests.passengers.branch import BRANCH, HEADER, LATE_FEEDER, columns, file_of, report, write_branch
from tests.platforms import railcap


def journey(text, **asked):
    asked = {"from_": "D", "to": "C", "at": "7:00"} | asked
    return tell_journey(BRANCH, file_of(text), FollowJourney(study="s", version="v", **asked))


def test_a_journey_as_planned_and_as_travelled():
    found = journey(LATE_FEEDER)
    assert found.delay_s == 1200
    assert columns(found.legs, "timetable", "train") == [
        ("planned", "Feeder"),
        ("planned", "Main1"),
        ("travelled", "Feeder"),
        ("travelled", "Main2"),
    ]
    assert found.notes[0].startswith("Planned again at 7:03:30")
    stranded = journey(f"{HEADER},status\nFeeder,,,,cancelled\n")
    assert (stranded.arrival_s, stranded.delay_s) == (None, None)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"at": "9:00"}, "no journey from D to C from 9:00 on"),
        ({"to": "A"}, "no journey from D to A all day"),
        ({"to": "d"}, "starts and ends at D"),
        ({"at": "seven"}, "is not a time"),
    ],
)
def test_a_journey_that_cannot_be(asked, words):
    with pytest.raises(InputError, match=words):
        journey(LATE_FEEDER, **asked)


def test_a_journey_is_on_one_date():
    text = f"{HEADER},date\nFeeder,D,,7:10,2026-03-02\nFeeder,D,,7:03,2026-03-03\n"
    assert [journey(text, day=day).delay_s for day in ("2026-03-02", "2026-03-03")] == [1200, 0]
    with pytest.raises(InputError, match="choose the day"):
        journey(text)


def test_the_charts():
    found = report(LATE_FEEDER, train=["Main1"])
    chart = delay_distribution(found)
    shares = dict(zip(chart.layout["xaxis"]["ticktext"], chart.data[0]["y"], strict=True))
    assert {name: share for name, share in shares.items() if share} == {
        "0": 30,
        "7 to 10": 20,
        "15 to 20": 50,
    }
    assert [trace["y"] for trace in punctuality_by_hour(found).data[:3]] == [[80], [30], [20]]
    assert [trace["y"] for trace in train_loads(found).data[:2]] == [[6, 6, 0], [6, 16, 0]]


def test_the_commands_and_routes(gateway, tmp_path):
    published = write_branch(tmp_path / "passengers-published")
    planned = write_branch(tmp_path / "passengers-planned", trains=("Feeder", "Main2"))
    (late := tmp_path / "late.csv").write_text(LATE_FEEDER)

    def printed(*arguments):
        done = railcap(*arguments, "--realized", late, "--server", gateway.broker)
        assert done.returncode == 0, done.stderr
        return " ".join(done.stdout.split())

    # Without Main1, the late feeder delays only the 4 for B.
    page = printed("passengers", planned, "--published", published, "--all-models", "--train", "Main2")
    assert "Punctuality, % 80.0 50.0" in page
    assert "Delay: 32 min, on 632 min planned" in page
    assert "published → realized (3) 20 0.0 0.0 352 117" in page
    assert "Bro 7:34:00 7:34:00 16.0 16.0" in page
    told = printed("journey", "stored:passengers-published", "--from", "Dal", "--to", "cel", "--at", "7:00")
    assert "arrives at 7:38, 20 min late" in told
    assert "train Main1 train Main2" in told

    url = f"{gateway.url}/api/v1/studies/passengers-published/passengers?format=csv&table=missed_connections"
    sent = httpx.post(
        url, files={"realized": ("late.csv", LATE_FEEDER)}, headers={"Prefer": "wait=60"}, timeout=90
    )
    assert sent.text.splitlines()[1].startswith("B,Bro,Feeder,Main1,26040,10")
