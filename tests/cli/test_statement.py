"""The printed statement, from invented figures."""

import re

import pytest

from railcap.cli.statement import print_statement
from railcap_contracts.capacity import Assumption, Conflict, Point, SectionFigure
from railcap_contracts.results import Provenance, Statement, StudyVersion
from railcap_contracts.rules import RuleSet

STUDY = StudyVersion.model_construct(study="s", title="Invented", trains=1200, points=9)
ORIGIN = Provenance(
    study="s",
    version="abc",
    date="2018-06-13",
    parameters={},
    rules=RuleSet(name="uic", title="UIC 406"),
    rules_package="railcap 1",
    railcap_version="1",
)


def section(rank, start, end, pct, level, **changes):
    shared = {"from_": start, "to": end, "from_name": start, "to_name": end, "points": (start, end)}
    shared |= {"rank": rank, "both_ways": False, "limiting_place": f"leaving {start}", "conflicts": 0}
    shared |= {"sparse": False, "order_kept": True, "assumed": ()} | changes
    day = {"period": "day", "start_s": 0, "window_s": 86400, "trains": 301, "consumption_pct": 41.2}
    peak = {"period": "peak", "start_s": 27150, "window_s": 3600, "trains": 24, "consumption_pct": pct}
    return [
        SectionFigure.model_construct(**shared | day, level="free"),
        SectionFigure.model_construct(**shared | peak, level=level),
    ]


@pytest.fixture
def printed(capsys, monkeypatch):
    def show(figures, width=80, top=None, **more):
        monkeypatch.setenv("COLUMNS", str(width))
        parts = {"points": (), "conflicts": (), "assumptions": (), "notes": ()} | more
        print_statement(Statement.model_construct(sections=figures, provenance=ORIGIN, **parts), STUDY, top)
        text = capsys.readouterr().out
        assert max(map(len, text.splitlines())) <= width
        return re.sub(r"\s+", " ", text)

    return show


FIGURES = [
    *section(1, "Aby", "Bro", 95.8, "over", conflicts=3, assumed=("links.tracks",), order_kept=False),
    *section(1, "Bro", "Aby", 70, "near"),
    *section(2, "Bro", "Cel", 20, "free", both_ways=True, sparse=True),
]


@pytest.mark.parametrize(
    ("width", "row"),
    [
        (
            80,
            "1 Aby → Bro [a, o, 3 conflicts] peak ≥96% over, 24 trains from 7:32 "
            "day ≥41% free, 301 trains limit: leaving Aby",
        ),
        (120, "1 Aby → Bro ≥96% over 24 7:32 ≥41% free 301 leaving Aby 3 ao"),
    ],
)
def test_a_statement_has_what_a_planner_needs(printed, width, row):
    conflict = Conflict(
        first_train="T1",
        second_train="T2",
        kind="entry",
        place="Aby",
        points=(),
        time_s=25200,
        shortfall_s=30,
    )
    assumption = Assumption(table="links", column="tracks", count=1, text="Tracks are guessed")
    text = printed(FIGURES, width, conflicts=(conflict,), assumptions=(assumption,), notes=("No freight",))
    in_order = [
        "Capacity of Invented, Wednesday 2018-06-13 1,200 trains, 9 points, 2 line sections",
        "Peak: 1 over, 1 free. Day: 2 free.",
        row,
        "2 Bro ↔ Cel",
        "s sparse",
        "7:00 Aby T1 T2 30 s",
        "Tracks are guessed",
        "No freight",
        "Study s version abc; rules uic version 1; railcap 1.",
    ]
    assert re.search(".*".join(map(re.escape, in_order)), text), text


def test_only_the_fullest_are_printed_but_all_are_counted(printed):
    text = printed(FIGURES, top=1)
    assert "Cel" not in text
    assert "1 over, 1 free" in text
    assert "the fullest 1 of 2 sections; --all" in text


@pytest.mark.parametrize("width", [80, 120])
def test_users_text_stays_text(printed, width):
    text = printed(section(1, "[/bold]:train:", "\x1b[2J\n\u202e", 50, "free"), width, notes=("[red]\x07",))
    assert r"[/bold]:train: → \x1b[2J\n\u202e" in text
    assert r"[red]\x07" in text
    assert text.isprintable()


def test_sections_between_the_same_ends_are_told_apart(printed):
    figures = [
        *section(1, "A", "B", 50, "free", points=("A", "7", "B")),
        *section(2, "A", "B", 40, "free"),
    ]
    text = printed(figures, points=[Point.model_construct(id="7", name="Hill")])
    assert re.search("1 A → B via Hill peak .* 2 A → B peak", text)


def test_a_statement_without_sections_prints(printed):
    assert "0 line sections" in printed([])
