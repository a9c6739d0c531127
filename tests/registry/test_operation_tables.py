"""Plans, connections, disturbances and the passengers' tables, on the study of `tests.study_files`."""

from dataclasses import replace

import pytest

from railcap.registry.reading import prepare_study
from railcap.registry.versions import first_version
from railcap.runtime.plugins import load_plugins
from railcap.runtime.studies import Studies
from railcap_contracts.faults import InputError
from railcap_contracts.study import ReadOptions, Source
from tests.scenarios.changing import cells, changed
from tests.study_files import LINKS, POINTS, assert_fault, assert_same_tables, faults_of, read, zipped

PLAN = "service,every_min,point,arrival,departure,vehicle\nS,30,007,,0:00\nS,30,Kj,0:30,\n"
VEHICLES = "id,mass_t,power_kw,max_speed_kmh\ncar,100,2000,120\n"
UNTIMED = PLAN + "U,60,Kj,,0:00,car\nU,60,007,,,car\n"
CONNECTIONS = "point,feeder,train\n"
DISTURBANCES = "kind,group,point,to,distribution\n"
DEMAND = "origin,destination,from,until,passengers,group\n"
WALKS = "from,to,time_s\n"
TABLES = {
    "plan": PLAN,
    "connections": CONNECTIONS + "Kj,01,N\n",
    "disturbances": DISTURBANCES + "entry,N,Kj,,exponential(60)\n",
    "demand": DEMAND + "KH,Nowhere,,,5,work\n",
    "station_codes": "code,point\nKH,007\n",
    "passenger_groups": "id,delay\nwork,3\n",
    "walks": WALKS + "007,Åm,600\n",
}


def source(name, content):
    return load_plugins().read_study(Source(name, content.encode()), ReadOptions())


def version(study):
    return first_version("s", study, [], "job")


@pytest.mark.parametrize(
    ("table", "content", "row", "column", "words"),
    [
        ("plan", PLAN.replace("30,Kj", "20,Kj"), 3, "every_min", "every 30 min in an earlier row"),
        ("plan", PLAN + "T,20,Åm,,0:00\n", 4, "service", "service 'T' has only this row"),
        ("plan", PLAN.replace(",,0:00", ",,0:40"), 3, "arrival", "service S reaches Kj at 0:30, before"),
        ("plan", PLAN.replace("0:30", ""), 3, "arrival", "service S has no arrival"),
        ("plan", PLAN.replace("Kj", "Kjø"), 3, "point", "did you mean 'Kj'"),
        ("plan", PLAN.replace("Kj", "Far"), 3, "point", "the links give service S no way"),
        ("connections", CONNECTIONS + "Kj,01,M\n", 2, "train", "no train, line or service 'M'"),
        ("connections", CONNECTIONS + "Åm,01,N\n", 2, "feeder", "does not arrive and stop"),
        ("disturbances", DISTURBANCES + "entry,IC,,,x\n", 2, "group", "no category, line or train 'IC'"),
        ("disturbances", DISTURBANCES + "dwell,,Kj,Åm,x\n", 2, "to", "only running delays"),
        ("disturbances", DISTURBANCES + "running,,,Åm,x\n", 2, "point", "needs a start"),
        ("demand", DEMAND + "Kj,Åm,7:00,,1\n", 2, "until", "give both times, or neither"),
        ("demand", DEMAND + "Kj,Åm,,,1,work\n", 2, "group", "has no group 'work'"),
        ("station_codes", "code,point\nK,Kj\nK,007\n", 3, "code", "row 2 has 'K' too"),
        ("passenger_groups", "id,riding\nwork,-1\n", 2, "riding", "at least 0"),
        ("walks", WALKS + "Kj,Åm,60\nÅm,Kj,90\n", 3, "to", "row 2 has this walk too"),
        ("walks", WALKS + "Kj,Kj,60\n", 2, "to", "its min_transfer_s"),
    ],
    ids=range(17),
)
def test_a_fault_names_its_place_and_cause(table, content, row, column, words):
    faults = faults_of(prepare_study, [read(points=POINTS + "Far\n", **{table: content})])
    assert_fault(faults, (f"{table}.csv", row, column), words)


def test_disturbances_may_name_freight_however_the_timetable_spells_it():
    timetable = "train,point,arrival,departure,category\nG,007,,7:00,Freight\nG,Kj,8:00,\n"
    study = read(timetable=timetable, disturbances=DISTURBANCES + "entry,freight,,,normal 0 600\n")
    assert prepare_study([study]) is study


def test_a_study_without_these_tables_has_the_version_that_it_had_before_them():
    assert version(read(demand=DEMAND + "Kj,Åm,7:00,8:00,1\n")).version == "7932a60f1d5d9d85"


def test_each_table_is_part_of_the_version_and_is_written_out():
    study = prepare_study([read(**TABLES)])
    without = [replace(study, **{name: getattr(study, name)[:0]}) for name in TABLES]
    assert len({version(each).version for each in (study, *without)}) == len(TABLES) + 1
    assert_same_tables(read(load_plugins().write_study(study, "study")), study)


def test_a_plan_can_stand_in_for_the_timetable_but_needs_links():
    study = prepare_study([read(timetable=None, plan=UNTIMED, vehicles=VEHICLES)])
    assert "timetable.csv" not in load_plugins().write_study(study, "study")
    with pytest.raises(InputError, match=r"a plan needs links\.csv"):
        prepare_study([read(timetable=None, links=None, plan=PLAN)])


def test_tables_beside_a_study_take_the_place_of_its_own():
    own = read(demand=DEMAND + "Kj,Åm,,,99\n")
    files = {f"{name}.csv": content for name, content in TABLES.items() if name != "demand"}
    folder = load_plugins().read_study(zipped(files | {"study.toml": "min_transfer_s = 90"}), ReadOptions())
    study = prepare_study([source("Demand.csv", TABLES["demand"]), own, folder])
    assert_same_tables(study, read(**TABLES))
    assert study.settings.min_transfer_s == 90
    assert study.settings.notes == ("Demand.csv takes the place of the study's own demand table.",)


def test_faults_of_a_table_beside_several_sources_keep_their_rows():
    walks = source("walks.txt", "\n" + WALKS + "007,Ro,60\n")
    assert_fault(faults_of(prepare_study, [read(), read(), walks]), ("walks.txt", 3, "to"), "no point 'Ro'")
    assert_fault(faults_of(prepare_study, [read(), walks, walks]), ("walks.txt", None, None), "the walks too")
    assert_fault(faults_of(prepare_study, [walks]), (None, None, None), "only add to a study")


def test_merging_renames_points_and_trains_wherever_they_are_named():
    elsewhere = POINTS.replace("København", "Oslo").replace("Åmarken", "Ås").replace("Køge", "Kjeller")
    tables = TABLES | {"demand": DEMAND + "Kj,KH,,,5\n"}
    study = prepare_study([read(plan=PLAN), read(points=elsewhere, **tables)])
    assert cells(study.connections, "point feeder train") == [("Kj~2", "01~2", "N~2")]
    assert cells(study.disturbances, "group point") == [("N~2", "Kj~2")]
    assert cells(study.demand, "origin destination") == [("Kj~2", "KH")]
    assert cells(study.station_codes, "point") + cells(study.walks, "to") == [("007~2",), ("Åm~2",)]
    assert cells(study.plan, "service point")[1:3] == [("S", "Kj"), ("S~2", "007~2")]


def test_a_scenario_leaves_out_what_its_trains_no_longer_fit():
    study = changed(read(**TABLES), 'cancel_trains: train = "N"')
    assert study.connections.empty and study.disturbances.empty
    assert "1 planned connection can no longer be made" in study.settings.notes[1]
    assert changed(read(**TABLES), 'shift_trains: train = "01"; by_min = 960').connections.empty
    assert len(changed(read(**TABLES), 'shift_trains: train = "01"; by_min = 5').connections) == 1


@pytest.mark.parametrize("timetable", [{}, {"timetable": None}], ids=["with a timetable", "alone"])
def test_a_speed_restriction_slows_a_plan_as_it_would_a_timetable(timetable):
    restriction = 'restrict_speed: from = "007"; to = "Åm"; speed_kmh = 30'
    like = changed(read(timetable="train,point,arrival,departure\nS,007,,0:00\nS,Kj,0:30,\n"), restriction)
    plan = changed(read(plan=UNTIMED, vehicles=VEHICLES, **timetable), restriction).plan
    timed, untimed = plan[plan["service"] == "S"], plan[plan["service"] == "U"]
    assert timed["arrival"].iloc[-1] == like.timetable["arrival"].iloc[-1] > 1800
    assert untimed[["arrival", "departure"]].isna().all(axis=None)
    assert (set(timed["every_min"]), set(untimed["every_min"])) == ({30}, {60})


def test_a_closure_cuts_a_service_in_two_and_a_change_of_trains_needs_a_timetable():
    plan = "service,every_min,point,arrival,departure\n" + "".join(
        f"S,20,{point},0:{10 * n:02},0:{10 * n:02}\n" for n, point in enumerate(["007", "Åm", "Kj", "Ro"])
    )
    study = read(
        points=POINTS.replace("halt", "") + "Ro\n", links=LINKS + "Kj,Ro,9\n", plan=plan, timetable=None
    )
    after = changed(study, 'close_track: from = "Åm"; to = "Kj"')
    assert cells(after.plan, "service every_min") == [("S", 20)] * 2 + [("S.2", 20)] * 2
    with pytest.raises(InputError, match="a plan but no timetable"):
        changed(study, 'cancel_trains: train = "S"')


async def test_a_study_gets_another_timetable_and_a_service_can_keep_one(network, line):
    header = "train,point,arrival,departure\n"
    (line / "connections.csv").write_text(CONNECTIONS + "B,T0,T1\n")
    async with network.host(follow_events=False), network.client() as client, network.bus() as bus:
        base = await client.store(line)
        stored = await client.with_timetable(
            base, Source("new.csv", f"{header}T0,A,,7:00\nT0,C,7:10,".encode())
        )
        assert (stored.study, stored.trains, stored.sources) == ("line + new", 1, ("new.csv",))
        assert "1 planned connection can no longer be made" in stored.notes[1]
        with pytest.raises(InputError, match=r"bad\.csv, row 3, column point"):
            await client.with_timetable(base, Source("bad.csv", f"{header}T0,A,,7:00\nT0,Z,7:10,".encode()))

        studies, made = Studies(bus), read(**TABLES)
        derived = await studies.save_derived(made)
        assert derived == await studies.save_derived(read(**TABLES)) != await studies.save_derived(read())
        assert_same_tables(await studies.load(derived), made)
        assert [each.study for each in await client.studies()] == ["line", "line + new"]
