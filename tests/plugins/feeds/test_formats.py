import datetime
import io
import json

import pandas as pd
import pytest

from railcap_contracts.faults import InputError
from tests.feeds import (
    announcement,
    at,
    call,
    days,
    finnish_train,
    journey,
    movement,
    observation,
    read,
    realtime,
    siri,
    told,
    trip_update,
    trust,
)

LATE = {"TimeAtLocation": "2026-03-04T00:12:00.000+01:00"}


@pytest.mark.parametrize(
    ("arrival", "measured", "status"),
    [
        ({"time": at("06:50")}, at("06:55"), "actual"),
        ({"time": at("06:58")}, at("06:55"), "predicted"),
        ({"time": at("06:50"), "uncertainty": 30}, at("06:55"), "predicted"),
        ({"time": at("06:50")}, 0, "predicted"),
        ({"time": at("06:50"), "uncertainty": 0}, 0, "actual"),
        ({"time": at("07:10"), "uncertainty": 0}, 0, "predicted"),
        ({"delay": 0}, at("06:55"), "predicted"),
    ],
)
def test_a_trip_update_is_actual_only_where_it_is_known_to_have_happened(arrival, measured, status):
    update = trip_update({"stop_id": "B", "arrival": arrival}, timestamp=measured)
    assert read(realtime(update)).reports["status"].tolist() == [status]


def test_malformed_trip_updates_are_set_aside_whole():
    good = {"stop_id": "B", "arrival": {"delay": 60}}
    in_milliseconds = {"stop_id": "C", "arrival": {"time": at("07:20") * 1000}}
    updates = [trip_update(good, in_milliseconds), trip_update(good), trip_update(train=""), trip_update({})]
    feed = read(realtime(*updates))
    assert (feed.format, feed.messages, told(feed.reports)) == ("gtfs-realtime", 4, ["B arr predicted +60"])
    assert feed.set_aside["message"].tolist() == [1, 3, 4]
    assert feed.set_aside["cause"][1] == "trip_id is missing"


def test_a_duplicated_trip_is_an_added_train_under_its_new_id():
    update = trip_update(relation="DUPLICATED", trip_properties={"trip_id": "1b", "start_date": "20260305"})
    reports = read(realtime(update)).reports
    assert (reports["train"][0], reports["added"][0], days(reports)) == ("1b", True, ["2026-03-05"])


def test_siri_calls():
    passing = {"ArrivalBoardingActivity": "noAlighting", "DepartureBoardingActivity": "noBoarding"}
    calls = [
        call("A", AimedDepartureTime="07:00", ExpectedDepartureTime="07:05", ActualDepartureTime="07:01"),
        call("B", AimedArrivalTime="07:10", ExpectedArrivalTime="07:12", Cancellation="true"),
        call("C", AimedArrivalTime="07:20", ExpectedArrivalTime="07:23", **passing),
        call("D", AimedArrivalTime="07:30"),
        call("E", AimedArrivalTime="07:40", ArrivalStatus="cancelled"),
    ]
    feed = read(siri(journey(*calls), journey(call("A", AimedDepartureTime="soon"), train="2")))
    assert told(feed.reports) == [
        "A dep actual +60",
        "B arr skipped",
        "C arr predicted +180",
        "D arr unknown",
        "E arr cancelled",
    ]
    assert feed.reports["stop"].tolist() == [True, True, False, True, True]
    assert set(feed.reports["reported_s"]) == {at("07:30")}
    assert feed.set_aside["message"].tolist() == [2]
    assert feed.set_aside["cause"][0].startswith("AimedDepartureTime: 'soon' is not a time")


def test_a_siri_journey_belongs_to_the_local_day_on_which_it_starts():
    night = (
        call("A", AimedDepartureTime="2026-03-04T23:50:00+01:00"),
        call("B", AimedArrivalTime="2026-03-05T00:20:00+01:00"),
    )
    assert days(read(siri(journey(*night))).reports) == ["2026-03-04"]
    assert days(read(siri(journey(night[1]))).reports) == ["2026-03-05"]
    in_utc = siri(journey(call("A", AimedDepartureTime="23:20")))
    assert days(read(in_utc, timezone="Europe/Oslo").reports) == ["2026-03-05"]
    dated = read(siri(journey(night[1], train="46:2026-03-04"))).reports
    assert (dated["train"][0], days(dated)) == ("46", ["2026-03-04"])


def test_siri_times_without_an_offset_are_in_the_zone_given_or_said_to_be_assumed():
    document = siri(journey(call("A", AimedDepartureTime="2026-03-04T08:00:00")))
    zoned, assumed = read(document, timezone="Europe/Oslo"), read(document)
    assert (zoned.reports["planned_s"][0], zoned.notes) == (at("07:00"), ())
    assert assumed.reports["planned_s"][0] == at("08:00")
    assert "taken as UTC" in assumed.notes[0]


def test_no_entity_is_resolved(tmp_path):
    (own := tmp_path / "own.txt").write_text("contents")
    for entity in ('"contents"', f'SYSTEM "{own.as_uri()}"'):
        with pytest.raises(InputError, match="DOCTYPE"):
            read(f"<!DOCTYPE Siri [<!ENTITY e {entity}>]>" + siri(journey(train="&e;")))


def parquet(frame):
    frame.to_parquet(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        lambda rows: rows,
        lambda rows: {"RESPONSE": {"RESULT": [{"TrainAnnouncement": rows, "INFO": {"LASTCHANGEID": "1"}}]}},
        lambda rows: "\n".join(map(json.dumps, rows)),
        lambda rows: parquet(pd.DataFrame(rows)),
        lambda rows: pd.DataFrame(rows).to_csv(),
        lambda rows: pd.DataFrame(rows).to_csv(sep=";", index=False).encode("cp1252"),
    ],
)
def test_announcements_read_alike_however_they_were_saved(saved):
    rows = [
        announcement(**LATE, TimeAtLocationWithSeconds="2026-03-04T00:12:30.000+01:00"),
        announcement(ActivityType="Avgang", EstimatedTimeAtLocation="2026-03-04T00:15:00.000+01:00"),
        announcement(**LATE, Canceled=True),
        announcement(TimeAtLocation="late"),
        announcement(Advertised=False),
    ]
    feed = read(saved(rows))
    reports = feed.reports
    assert told(reports) == [
        "Åby arr actual +150",
        "Åby dep predicted +300",
        "Åby arr cancelled",
        "Åby arr unknown",
    ]
    assert (days(reports), reports["stop"].tolist()) == (["2026-03-03"], [True, True, True, False])
    assert reports.loc[0, ["train", "category", "utc_offset_s"]].tolist() == ["007", "Tåg", 3600]
    assert (feed.messages, [cause.split(":")[0] for cause in feed.set_aside["cause"]]) == (
        5,
        ["TimeAtLocation"],
    )


def test_lists_of_stations_give_points():
    geometry = {"SWEREF99TM": "POINT (1 2)", "WGS84": "POINT (16.5 58.5)"}
    swedish = [{"LocationSignature": "X", "AdvertisedLocationName": "Ex", "Geometry": geometry}]
    finnish = [{"stationShortCode": "X", "stationName": "Ex", "longitude": 16.5, "latitude": 58.5}]
    for content in (swedish, parquet(pd.DataFrame(swedish)), finnish):
        assert read(content).points[["id", "name", "lat", "lon"]].to_numpy().tolist() == [
            ["X", "Ex", 58.5, 16.5]
        ]


def test_digitraffic():
    estimate = {"liveEstimateTime": "2026-03-04T07:25:00.000Z"}
    train = finnish_train(
        (
            "A",
            "DEPARTURE",
            "07:00",
            {"actualTime": "2026-03-04T07:00:36.000Z", "commercialStop": True, **estimate},
        ),
        ("B", "ARRIVAL", "07:20", estimate),
        ("B", "DEPARTURE", "07:20", {"unknownDelay": True, **estimate}),
        ("C", "ARRIVAL", "07:30", {"cancelled": True}),
    )
    feed = read([{**train, "trainNumber": None}, train])
    assert told(feed.reports) == [
        "A dep actual +36",
        "B arr predicted +300",
        "B dep unknown",
        "C arr cancelled",
    ]
    assert feed.reports[["sequence", "stop"]].to_numpy().tolist() == [
        [1, True],
        [2, False],
        [2, False],
        [3, False],
    ]
    assert set(feed.reports["utc_offset_s"]) == {7200}
    assert feed.set_aside.to_numpy().tolist() == [[1, "trainNumber is missing"]]


@pytest.mark.parametrize(
    ("date", "sent", "clock", "true"),
    [
        ("2026-03-04", "12:01", "12:00", "12:00"),
        ("2026-07-04", "11:01", "12:00", "11:00"),
        # The clocks go back at 01:00 UTC, and show 01:30 twice.
        ("2026-10-25", "00:31", "01:30", "00:30"),
        ("2026-10-25", "01:31", "01:30", "01:30"),
    ],
)
def test_trust_times_are_the_local_clock(date, sent, clock, true):
    message = movement(
        at(sent, date),
        at(clock, date),
        gbtt_timestamp=at(clock, date) - 120,
        planned_timestamp=at(clock, date) - 150,
    )
    assert read([message]).reports.loc[0, ["time_s", "delay_s", "stop"]].tolist() == [
        at(true, date),
        120,
        True,
    ]


def test_a_trust_train_keeps_its_day_into_the_next_month():
    moment = at("00:20", "2026-03-01")
    feed = read([movement(moment, moment, train_id="876A23CX28"), trust("0007", moment), trust("9", moment)])
    assert (days(feed.reports), feed.reports["freight"][0]) == (["2026-02-28"], True)
    assert feed.notes == ("Messages of change of identity, which are not used: 1.",)
    assert feed.set_aside.to_numpy().tolist() == [[3, "msg_type '9' is not known"]]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (7, "not a JSON object"),
        (observation(train=""), "train is missing"),
        (observation(train=["1"]), "is not text"),
        (observation(event="passing"), "not one of arrival, departure"),
        (observation(time=""), "time is missing"),
        (observation(time="2026-03-04"), "is not a time"),
        (observation(time="2026-03-04T07:00:00"), "no offset"),
        (observation(time="0001-01-01T00:00:00+01:00"), "between 1980 and 2100"),
        (observation(date="03/04/2026"), "can mean"),
    ],
)
def test_a_malformed_observation_is_set_aside_and_the_rest_goes_on(wrong, cause):
    feed = read([observation("A"), wrong, observation("C")])
    assert told(feed.reports) == ["A arr actual", "C arr actual"]
    assert feed.set_aside["message"].tolist() == [2]
    assert cause in feed.set_aside["cause"][0]


def test_a_local_time_that_comes_twice_or_never_is_set_aside():
    times = ("2026-10-25T02:30:00", "2026-03-29T02:30:00", "2026-03-29T03:30:00")
    feed = read([observation(time=time) for time in times], timezone="Europe/Oslo")
    assert feed.reports["time_s"].tolist() == [at("01:30", "2026-03-29")]
    assert feed.set_aside["cause"].str.contains("clocks change").tolist() == [True, True]


def test_a_stray_quotation_mark_or_separator_spoils_one_row():
    row = "1;{};arrival;2026-03-04T07:00:00Z\n"
    text = "My trains\nTrain;Point;Event;Time\n" + "".join(map(row.format, ["Å", '"B', "C", "D;E", "F"]))
    feed = read(text.encode("utf-16"))
    assert feed.reports["point"].tolist() == ["Å", "C", "F"]
    assert feed.set_aside["message"].tolist() == [4, 6]


def test_typed_columns_and_saved_reports_read_like_json():
    rows = [observation(train=7, planned="2026-03-04T07:10:00Z", date="2026-03-04")]
    reports = read(rows).reports
    typed = pd.DataFrame(rows).astype(
        {"time": "datetime64[ns, UTC]", "date": "datetime64[s]", "point": "category"}
    )
    assert told(reports) == ["B arr actual +120"]
    for frame in (typed, reports):
        pd.testing.assert_frame_equal(read(parquet(frame)).reports, reports)


def test_a_realized_timetable_counts_from_noon_less_12_hours():
    table = "train,point,arrival,departure,status\n1,A,,23:58,\n1,B,,,skipped\n1,C,0:04,,\n2,,,,cancelled\n"
    reports = read(table, timezone="Europe/Oslo", date=datetime.date(2026, 3, 29)).reports
    assert sorted(told(reports)) == [
        "A dep actual",
        "B arr skipped",
        "B dep skipped",
        "C arr actual",
        "onw cancelled",
    ]
    assert sorted(reports["time_s"].dropna()) == [at("21:58", "2026-03-29"), at("22:04", "2026-03-29")]
    with pytest.raises(InputError, match="row 2, column date: the service day is missing"):
        read(table)
