from dataclasses import replace

import pytest

from railcap.registry.merging import merge_studies
from railcap.registry.reading import prepare_study
from railcap_contracts.faults import InputError
from railcap_contracts.tables import DEMAND, LINKS
from tests.registry.inference.timetables import along, bare, links, notes

WEST = bare(
    along(A=0, B=10), {"1": "A 7:00, B 7:10"}, name="West", date="2026-03-04", timezone="Europe/Berlin"
)


def named(study, *names):
    return replace(study, points=study.points.assign(name=list(names)))


def stops(study):
    return study.timetable.groupby("train")["point"].agg(" ".join).to_dict()


def test_one_study_is_left_alone():
    assert merge_studies([WEST]) is WEST


def test_operators_on_one_line_share_its_links():
    stopping = bare(along(A=0, M=5, B=10), {"2": "A 8:00, M 8:06, B 8:12"}, name="Local", notes=["No buses."])
    study = prepare_study([WEST, stopping])
    assert links(study) == {"AM", "BM"}
    assert (study.settings.name, study.settings.timezone) == ("West + Local", "Europe/Berlin")
    assert "Local: No buses." in notes(study)
    assert "Local shares 2 of its 3 stations" in notes(study)


@pytest.mark.parametrize(
    ("name", "km", "point"),
    [
        ("BÚRY", 10.4, "B"),
        ("Bury station", 10.1, "B"),
        ("Bury station", 10.4, "x"),
        ("Bury", 14, "x"),
        ("Cove", 10, "x"),
    ],
)
def test_a_station_is_known_by_name_and_place(name, km, point):
    east = named(bare(along(x=km, y=30), {"2": "x 8:00, y 8:20"}), name, "Dale")
    assert stops(merge_studies([named(WEST, "Aby", "Bury"), east]))["2"] == f"{point} y"


def test_without_coordinates_a_name_is_enough():
    east = named(bare(dict.fromkeys("xA"), {"2": "x 8:00, A 8:20"}), "Bury", "Dale")
    assert stops(merge_studies([named(WEST, "Aby", "Bury"), east]))["2"] == "B A~2"


def test_clashing_ids_of_different_stations_and_trains_are_kept_apart():
    far = bare(along(A=500, B=510), {"0": "B 6:00, A 6:10", "1": "A 7:00, B 7:10"})
    far = replace(far, timetable=far.timetable.assign(next_train=["", "1", "", ""]))
    study = merge_studies([WEST, far])
    assert stops(study) == {"1": "A B", "0": "B~2 A~2", "1~2": "A~2 B~2"}
    assert set(study.timetable["next_train"]) == {"", "1~2"}


def test_the_same_feed_twice_counts_once():
    study = merge_studies([WEST, WEST])
    assert stops(study) == {"1": "A B"}
    assert len(study.points) == 2
    assert "1 of its trains, which count once" in notes(study)


def test_the_same_trip_under_another_id_counts_once():
    other = bare(along(A=0, B=10), {"x1": "A 6:55-7:00, B 7:10", "x2": "A 7:00, B 7:11"})
    assert set(stops(merge_studies([WEST, other]))) == {"1", "x2"}


def test_different_days_are_refused():
    with pytest.raises(InputError, match=r"West for 2026-03-04, East for 2026-03-05.*--date"):
        merge_studies([WEST, bare({}, {}, name="East", date="2026-03-05")])


def test_time_zones_are_brought_to_the_one_whose_day_starts_first():
    island = bare(along(P=-90, Q=-80), {"2": "P 0:10, Q 0:20"}, date="2026-03-04", timezone="Europe/London")
    study = merge_studies([island, WEST])
    assert study.settings.timezone == "Europe/Berlin"
    assert study.timetable.groupby("train")["departure"].min().to_dict() == {"1": 7 * 3600, "2": 4200}


def test_time_zones_need_a_date():
    with pytest.raises(InputError, match="different time zones"):
        merge_studies([bare({}, {}, timezone="Europe/London"), bare({}, {}, timezone="Europe/Berlin")])


def test_a_metro_and_a_main_line_are_mixed():
    metro = bare(along(P=50, Q=51), {"2": "P 7:00, Q 7:02"}, line_type="suburban")
    assert merge_studies([metro, WEST]).settings.line_type == "mixed"
    assert merge_studies([metro, metro]).settings.line_type == "suburban"


def test_the_first_sources_link_wins_and_demand_follows_its_points():
    first = replace(WEST, links=LINKS.frame({"from": ["A"], "to": ["B"], "length_km": [11]}))
    second = replace(
        named(bare(along(x=0, y=10), {}), "Aby", "Bury"),
        links=LINKS.frame({"from": ["y"], "to": ["x"], "length_km": [12]}),
        demand=DEMAND.frame(
            {"origin": ["y"], "destination": ["x"], "from": [0], "until": [60], "passengers": [5]}
        ),
    )
    study = merge_studies([named(first, "Aby", "Bury"), second])
    assert study.links["length_km"].tolist() == [11]
    assert study.demand[["origin", "destination"]].to_numpy().tolist() == [["B", "A"]]
