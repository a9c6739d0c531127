"""The jobs that ask other services, over HTTP and as commands. The figures are worked out by hand."""

import pytest

from railcap.cli.scheduled import print_queues
from railcap_contracts.queues import QueueEstimate
from tests.analysed import write_two_way_line
from tests.gateways import problem
from tests.platforms import railcap
from tests.waiting.lines import write_half_single, write_table_9_2, write_tables


def answer(gateway, name, what, **query):
    found = gateway.result(name, what, **query)
    assert found.status_code == 200, found.text
    return found.json()


def columns(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


@pytest.fixture(scope="module")
def half_single(gateway, tmp_path_factory):
    folder = write_half_single(tmp_path_factory.mktemp("half"))
    (folder / "disturbances.csv").write_text("kind,group,share_pct,distribution\nentry,Up,100,fixed 120\n")
    return gateway.store("half single", folder)["study"]


@pytest.fixture(scope="module")
def scenarios(gateway, tmp_path_factory):
    for name, from_d in (("landex 1", 2), ("landex 2", 12), ("landex best", 8)):
        gateway.store(name, write_table_9_2(tmp_path_factory.mktemp("landex"), from_d))


def test_table_9_2(gateway, scenarios):
    rows = answer(gateway, "landex 1", "passenger-waiting", studies=["landex 2", "landex best"])["timetables"]
    assert columns(rows, "timetable", "journey_min", "changing_min", "waiting_min", "total_waiting_min") == [
        ("landex best", 10, 2, 0, 0),
        ("landex 1", 16, 8, 6, 720),
        ("landex 2", 26, 18, 16, 1920),
    ]


def test_passengers_in_generated_timetables(gateway, scenarios):
    """Half an interval goes before the first train, 8 minutes in riding, and 1 to 20 in changing."""
    rows = answer(gateway, "landex 1", "passenger-waiting", timetables=2, window="7:00-8:00")["timetables"]
    assert sorted(row["rank"] or 0 for row in rows) == [0, 1, 2]
    for row in rows:
        assert (row["passengers"], row["first_wait_min"], row["journey_min"] - row["changing_min"]) == (
            60,
            10,
            8,
        )
        assert 1 <= row["changing_min"] <= 20
        assert row["waiting_min"] == row["changing_min"] - rows[0]["changing_min"]


def test_a_timetable_that_leaves_passengers_behind_is_not_the_best(gateway, scenarios, tmp_path):
    early = "train,point,arrival,departure X,D,,7:01 X,C,7:05,"
    gateway.store("landex early", write_tables(write_table_9_2(tmp_path, 2), timetable=early))
    rows = answer(gateway, "landex 1", "passenger-waiting", studies=["landex early"])["timetables"]
    assert columns(rows, "timetable", "unreachable", "waiting_min") == [
        ("landex 1", 0, 0),
        ("landex early", 119, None),
    ]


def test_variants_loads_and_simulation(gateway, half_single):
    """Up always starts 2 minutes late, and has nothing to win back: a minute for the mean train."""
    asked = {"variants": ["double=100"], "traffic_pct": [300], "best": 2, "runs": 2}
    found = answer(gateway, half_single, "invest", **asked)
    assert columns(found["variants"], "variant", "double_track_pct", "timetables", "unhindered_s") == [
        ("As it is", 50, 60, 1200),
        ("double=100", 100, 60, 1200),
    ]
    double = found["variants"][1]
    assert columns([double], "scheduled_delay_s", "operational_delay_s", "operational_sd_s") == [(0, 60, 0)]
    # Every 20 minutes the single track is full: the 20 timetables wait 0, 1, 1, 2, 2, 3 ... of 40 minutes.
    assert columns(found["loads"], "trains_per_hour", "least_waiting_pct") == [(2, 0), (6, 0)] * 2
    assert [row["fractile_25_pct"] for row in found["loads"]] == [0, pytest.approx(6.25, abs=1.25), 0, 0]
    worst = {row["variant"]: row["waiting_pct"] for row in found["curves"]}
    assert worst == {"As it is": 25, "double=100": 0}
    figure = answer(gateway, half_single, "figures/invest-load", **asked)
    assert [(trace["x"], trace["y"]) for trace in figure["data"]][2] == ([2, 6], [0, 0])


def test_network_effects(gateway, tmp_path):
    """The connection lets Down start 18 to 26 minutes after Up, and holds it 3, 2 and 1 minutes in the
    first three of those: 20 s for the mean train. They then never meet on the single track.
    """
    connections = "point,feeder,train,transfer_s,max_wait_s C,Up,Down,60,180"
    gateway.store("connected", write_half_single(tmp_path, connections=connections))
    found = answer(gateway, "connected", "effects", **{"from": "B", "to": "C"})
    assert columns(found["cases"], "area", "connections", "timetables", "effect_s") == [
        ("part", 0, 60, 0),
        ("part", 1, 9, 20),
        ("whole", 0, 60, 50),
        ("whole", 1, 9, 20),
    ]


def test_queues_of_a_plan(gateway, half_single):
    """On the single track a train follows its like after 120 s and the other after 600 s. So the load is
    2 × 360 / 3600, and the wait (2 / 3600) × (120² + 600²) / 2 / (2 × 0.8) = 65 s.
    """
    found = answer(gateway, half_single, "queues")
    sections = [row for row in found["queues"] if row["kind"] == "section"]
    assert (found["source"], len(sections)) == ("plan", 3)
    assert columns(sections[:2], "trains_per_hour", "service_s", "load_pct", "waiting_s") == [
        (2, 360, 20, 65),
        (1, 120, 3.33, 2.1),
    ]


def test_queues_of_a_timetable(gateway, tmp_path):
    """In 80 minutes, 20 moves hold B's switch for 60 s each: M/D/1 at 25 % waits 10 s. The ten trains of one
    direction need 180 s each: at 37.5 %, 54 s. All 20 hold one of B's three tracks for 60 s.
    """
    gateway.store("queued", write_two_way_line(tmp_path))
    rows = {row["name"]: row for row in answer(gateway, "queued", "queues", window="7:00-8:20")["queues"]}
    assert columns([rows["Bro, node w"], rows["Aby → Cel"]], "load_pct", "waiting_s") == [
        (25, 10),
        (37.5, 54),
    ]
    assert columns([rows["Bro, tracks"]], "channels", "load_pct") == [(3, 8.33)]


def test_a_flat_junction_without_routes_is_a_node(gateway, tmp_path):
    """Twelve trains an hour cross each other's way for 60 s each: M/D/1 at 20 % waits 7.5 s."""
    plan = (
        "service,every_min,point,arrival,departure Out,10,A,,0:00 Out,10,C,0:10, In,10,B,,0:00 In,10,A,0:10,"
    )
    links = "from,to,length_km A,J,5 J,B,5 J,C,5"
    gateway.store(
        "forked", write_tables(tmp_path, points="id,kind A, B, C, J,junction", links=links, plan=plan)
    )
    nodes = [row for row in answer(gateway, "forked", "queues")["queues"] if row["kind"] == "node"]
    assert columns(nodes, "name", "load_pct", "waiting_s") == [("J, flat crossing", 20, 7.5)]


def test_an_overloaded_section_has_no_figure(gateway, tmp_path, capsys):
    links = "from,to,length_km,tracks,headway_s A,B,12,2,3600 B,C,12,2,120"
    gateway.store("full", write_half_single(tmp_path, links=links))
    print_queues(QueueEstimate.model_validate(answer(gateway, "full", "queues")), None)
    assert "A → B 1.0 3,600 100 over over" in " ".join(capsys.readouterr().out.split())


def test_the_command_takes_a_scenario_and_another_study(gateway, tmp_path):
    (tmp_path / "wide.toml").write_text('name = "Wide"\n[[change_line]]\nfrom = "A"\nto = "B"\ntracks = 2\n')
    write_half_single(tmp_path / "narrow", links="from,to,length_km,tracks A,B,12,1 B,C,12,1")
    variants = ["--variant", "wide.toml", "--variant", "narrow", "--variant", "loops=6"]
    options = ["--best", 0, "--charts", "charts.html", "--server", gateway.broker]
    done = railcap("invest", write_half_single(tmp_path / "mixed"), *variants, *options, cwd=tmp_path)
    printed = " ".join(done.stdout.split())
    for row in ("As it is 3 50 0.0", "loops=6 4 50 0.0", "Wide 3 100 0.0 0.0 0.0", "narrow 3 0 "):
        assert row in printed, done.stderr
    assert "Generated timetables, sorted" in (tmp_path / "charts.html").read_text()


@pytest.mark.parametrize(
    ("what", "query", "cause"),
    [
        ("scheduled", {}, "no timetable"),
        ("passenger-waiting", {}, "no demand"),
        ("queues", {"period": "peak"}, "no timetable"),
        ("invest", {"variants": "dubble=5"}, "did you mean 'double'"),
        ("effects", {"from": "A", "to": "Z"}, "no point 'Z'"),
    ],
)
def test_what_cannot_be_answered(gateway, half_single, what, query, cause):
    assert cause in problem(gateway.result(half_single, what, **query), 422)["detail"]
