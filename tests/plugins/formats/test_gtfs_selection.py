"""Which day and which trips are taken, and what is said about the rest."""

import pytest

from tests.plugins.formats.gtfs_feeds import CALENDAR, FILES, faults, notes, read, runs, trips

DATES = "service_id,date,exception_type"
TWO_SERVICES = trips("usual,r,week: A 7:00, B 7:10", "extra,r,fair: A 8:00, B 8:10")
MODES = trips(*(f"by{kind},{kind},week: A 7:00, B 7:10" for kind in (0, 1, 2, 3, 109, 401, 714))) | {
    "routes": "route_id,route_long_name,route_type\n"
    + "\n".join(f"{kind},Line [{kind}],{kind}" for kind in (0, 1, 2, 3, 109, 401, 714))
}


def test_exceptions_add_and_remove_services():
    files = TWO_SERVICES | {"calendar_dates": f"{DATES}\nweek,20260304,2\nfair,20260304,1"}
    assert list(runs(read(**files))) == ["extra"]
    assert list(runs(read({"date": "2026-03-05"}, **files))) == ["usual"]


def test_only_calendar_dates():
    assert list(runs(read(calendar=None, calendar_dates=f"{DATES}\nweek,20260304,1"))) == ["007"]


def test_no_calendar_at_all():
    assert faults(calendar=None) == [
        "feed.zip/calendar.txt: a GTFS feed needs this file or calendar_dates.txt"
    ]


def test_a_calendar_includes_its_last_day():
    assert list(runs(read({"date": "2026-03-31"}))) == ["007"]


def test_a_date_without_service_names_the_dates_that_have():
    (fault,) = faults({"date": "2026-03-07"})
    # March 2026 has 22 weekdays, and the 7th is a Saturday.
    assert "no trains run on 2026-03-07" in fault
    assert "22 of the days from 2026-03-02 to 2026-03-31" in fault
    assert "2026-03-05, 2026-03-06, 2026-03-09" in fault


def test_no_date_takes_a_weekday_that_is_neither_a_holiday_nor_a_special_day():
    files = trips(
        *(f"usual{n},r,week: A 7:0{n}, B 7:1{n}" for n in range(5)), "extra,r,fair: A 8:00, B 8:10"
    ) | {"calendar_dates": f"{DATES}\nweek,20260303,2\nfair,20260303,1\nfair,20260304,1"}
    study = read({"date": None}, **files)
    assert str(study.settings.date) == "2026-03-05"
    assert "a typical weekday was taken: Thursday 2026-03-05" in notes(study)


def test_no_date_in_a_weekend_feed_that_never_ends():
    study = read({"date": None}, calendar=f"{CALENDAR}\nweek,0,0,0,0,0,1,0,20260302,20991231")
    assert "a typical day was taken: Saturday 2026-03-07" in notes(study)


def test_times_on_the_day_that_clocks_change_stay_counted_from_noon_less_twelve_hours():
    study = read({"date": "2026-03-29"}, calendar_dates=f"{DATES}\nweek,20260329,1")
    assert study.timetable["departure"].iloc[0] == 7 * 3600
    assert "The clocks change on 2026-03-29" in notes(study)
    assert "clocks" not in notes(read())


def test_trips_of_an_unknown_service_are_counted():
    study = read(**TWO_SERVICES)
    assert list(runs(study)) == ["usual"]
    assert "no calendar lists their service: 1 trip." in notes(study)


def test_rail_and_metro_are_taken_and_the_rest_is_named():
    study = read(**MODES)
    categories = dict(zip(study.timetable["train"], study.timetable["category"], strict=True))
    assert categories == {"by1": "metro", "by2": "rail", "by109": "suburban", "by401": "metro"}
    assert study.settings.notes == (
        "Left out by route type: 1 trip by tram (type 0), 1 trip by bus (type 3), "
        "1 trip by rail replacement bus (type 714).",
    )


def test_route_types_can_be_chosen():
    assert list(runs(read({"route_types": [0, 2]}, **MODES))) == ["by0", "by2"]


def test_a_pure_metro_is_suburban():
    assert read({"route_types": [1, 401]}, **MODES).settings.line_type == "suburban"


def test_a_bus_feed_is_refused_with_what_it_has():
    (fault,) = faults(routes="route_id,route_type\nr,3")
    assert "no trips by rail or metro. It has 1 trip by bus (type 3); see --route-types" in fault


def test_a_fault_in_a_bus_trip_refuses_nothing():
    assert len(runs(read(**MODES | {"stop_times": MODES["stop_times"] + "\nby3,soon,later,X,9"}))) == 4


@pytest.mark.parametrize(
    ("pattern", "left"),
    [
        ("109", {"by1", "by2", "by401"}),
        ("line [1*", {"by2", "by401"}),
        ("Line", {"by1", "by2", "by109", "by401"}),
    ],
)
def test_routes_are_excluded_by_id_or_name(pattern, left):
    study = read({"exclude_routes": [pattern]}, **MODES)
    assert set(runs(study)) == left
    assert f"routes that match {pattern!r}: {4 - len(left)} trip" in notes(study)


def test_trips_are_excluded_by_a_stop_and_its_point_goes_too():
    study = read({"exclude_stops": ["cov*"]}, **trips("1,r,week: A 7:00, B 7:10", "2,r,week: A 8:00, C 8:30"))
    assert list(runs(study)) == ["1"]
    assert study.points["id"].tolist() == ["A", "B"]


def test_excluding_everything_is_refused():
    assert "routes that match '*': 1 trip" in faults({"exclude_routes": ["*"]})[0]


def test_coaches_in_rail_routes_are_known_by_all_their_stops():
    stops = (
        FILES["stops"]
        + "\nXYCar 1,Aby,50,10\nXYCar 2,Bury,50.1,10\nCarlow,Carlow,51,10\nCardiff,Cardiff,52,10"
    )
    files = trips(
        "coach,r,week: XYCar 1 7:00, XYCar 2 7:20",
        "train,r,week: XYCar 1 8:00, B 8:10",
        "other,r,week: Carlow 8:00, Cardiff 9:10",
    )
    study = read(stops=stops, **files)
    assert list(runs(study)) == ["train", "other"]
    assert "Left out as coaches: 1 trip" in notes(study)
    assert "coach" in runs(read({"route_types": [2, 3]}, stops=stops, **files))
