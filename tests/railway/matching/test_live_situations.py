"""What real feeds do, and the right reading of each."""

import random

import pandas as pd
import pytest

from railcap.railway.matching import joined, match_reports, merge_reports, whole_runs
from railcap_contracts.faults import InputError
from railcap_contracts.feeds import FOREIGN_IDS
from tests.feeds import (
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
from tests.studies import line, study, train

LOOP = [
    {**row, "sequence": 10 * n}
    for n, row in enumerate(train("loop", "A 9:00, B 9:10, C 9:20, B 9:30, A 9:40"), 1)
]
TRAINS = [
    *train("1", "A 7:00, B 7:10-7:11, C 7:20-7:21, D 7:30"),
    *train("express", "A 8:00, C 8:10"),
    *train("night", "A 23:50, B 24:10"),
    *train("T_06:00:00", "A 6:00, B 6:10"),
    *train("T_06:30:00", "A 6:30, B 6:40"),
    *train("brisk", "A 10:00, B 10:01, C 10:02"),
    *LOOP,
]
STUDY = study(line("A B C D"), TRAINS, points={"B": {"name": "Birk station"}})
IN_OSLO = study(line("A B C D"), TRAINS, timezone="Europe/Oslo")


def matching(*contents, on=STUDY, ids=None):
    return match_reports(joined(read(content).reports for content in contents), on, ids)


def matched(*contents, **options):
    reports = matching(*contents, **options).reports
    return reports[reports["event"] != "onward"].sort_values(["day", "train", "sequence", "event"])


def runs(*contents):
    return whole_runs(matching(*contents).reports, STUDY)


def late(point, delay_s, **more):
    return {"stop_id": point, "arrival": {"delay": delay_s}, **more}


def test_an_update_with_no_date_near_midnight_is_of_the_nearest_service_day():
    after = [observation(train="night", time="2026-03-05T00:12:00+01:00")]
    before = [observation("A", "2026-03-05T23:55:00+01:00", "departure", "night")]
    reports = matched(after, before, on=IN_OSLO)
    assert (told(reports), days(reports)) == (
        ["B arr actual +120", "A dep actual +300"],
        ["2026-03-04", "2026-03-05"],
    )
    only_a_delay = realtime(
        trip_update(late("B", 60), train="night", date=""), sent=at("00:05", "2026-03-05")
    )
    assert matched(only_a_delay)["time_s"].tolist() == [at("00:11", "2026-03-05")]


def test_a_calendar_date_given_for_the_service_day_is_mended_but_a_very_late_train_keeps_its_day():
    reports = matched(
        [observation(train="night", time="00:12", date="2026-03-04")],
        [observation(time="21:10", date="2026-03-04")],
    )
    assert (told(reports), days(reports)) == (
        ["B arr actual +120", "B arr actual +50400"],
        ["2026-03-03", "2026-03-04"],
    )


def test_the_timetable_follows_the_clocks_when_they_change():
    times = ("2026-03-28T07:12:00+01:00", "2026-03-29T07:12:00+02:00", "2026-10-25T07:12:00+01:00")
    reports = matched([observation(time=time) for time in times], on=IN_OSLO)
    assert reports[["delay_s", "utc_offset_s"]].to_numpy().tolist() == [[120, 3600], [120, 7200], [120, 3600]]


def test_the_newer_message_stands_and_nothing_counts_twice():
    old, new = (
        realtime(trip_update(late("B", delay_s)), sent=at(sent))
        for delay_s, sent in ((300, "07:01"), (60, "07:02"))
    )
    assert told(matched(new, old, new, old)) == ["B arr predicted +60"]


def test_a_feed_without_timestamps_is_ordered_by_its_versions():
    def estimated(time, version):
        return finnish_train(
            ("B", "ARRIVAL", "07:10", {"liveEstimateTime": f"2026-03-04T{time}Z"}), version=version
        )

    assert told(merge_reports([read([estimated("07:11", 8), estimated("07:15", 7)]).reports])) == [
        "B arr predicted +60"
    ]


@pytest.mark.parametrize("seed", range(2))
def test_any_order_and_batching_of_messages_merges_alike(seed):
    dice = random.Random(seed)
    messages = [
        observation(
            point,
            f"07:{dice.randint(30, 32)}",
            train=dice.choice("123"),
            planned=f"2026-03-04T07:{10 + 'ABCD'.index(point)}:00Z",
            status=dice.choice(["actual", "predicted", "predicted", "skipped", "cancelled", "unknown"]),
            reported=dice.choice([None, "2026-03-04T07:40:00Z", "2026-03-04T07:41:00Z"]),
            line=dice.choice("xy"),
        )
        for point in dice.choices("ABCD", k=60)
    ]
    reports = read(messages).reports
    shuffled = reports.sample(frac=1, random_state=seed)
    at_once = merge_reports([reports])
    by_steps = merge_reports([merge_reports([shuffled[:30]]), shuffled[20:]])
    assert len(at_once) == len({(message["train"], message["point"]) for message in messages})
    assert sorted(at_once.to_csv(index=False).splitlines()) == sorted(
        by_steps.to_csv(index=False).splitlines()
    )


def test_the_delay_carries_past_a_skipped_stop_and_the_skip_does_not():
    whole = runs(realtime(trip_update(late("B", 120), {"stop_id": "C", "schedule_relationship": "SKIPPED"})))
    assert told(whole) == [
        "A dep unknown",
        "B arr predicted +120",
        "B dep predicted +120",
        "C arr skipped",
        "C dep skipped",
        "D arr predicted +120",
    ]
    assert whole["carried"].tolist() == [False, False, True, False, False, True]


def test_a_delay_gives_the_time_a_time_the_delay_and_no_data_nothing():
    timed = {"stop_id": "A", "departure": {"time": at("07:03")}}
    whole = runs(
        realtime(trip_update(timed, late("B", 120), {"stop_id": "C", "schedule_relationship": "NO_DATA"}))
    )
    assert (whole["delay_s"][0], whole["time_s"][1]) == (180, at("07:12"))
    assert told(whole)[3:] == ["C arr unknown", "C dep unknown", "D arr unknown"]


def test_a_newer_delay_replaces_an_older_prediction_further_on():
    whole = runs(
        realtime(trip_update(late("D", 30))), realtime(trip_update(late("B", 240)), sent=at("07:05"))
    )
    assert told(whole)[-1] == "D arr predicted +240"


def test_a_prediction_is_never_an_actual_time_and_never_replaces_one():
    predictions = realtime(trip_update(late("B", 600), late("C", 600)), sent=at("09:00"))
    assert told(matched([observation()], predictions)) == ["B arr actual +120", "C arr predicted +600"]
    assert runs([observation()])["status"].tolist().count("actual") == 1


def test_a_change_of_platform_is_the_same_call():
    def on(quay, expected, recorded):
        calls = call(quay, StopPointName="Birk", AimedArrivalTime="07:12", ExpectedArrivalTime=expected)
        return siri(journey(calls, RecordedAtTime=recorded))

    messages = on("quay 2", "07:14", "07:02"), on("quay 1", "07:19", "07:01")
    assert told(merge_reports(read(each).reports for each in messages)) == ["quay 2 arr predicted +120"]
    assert told(matched(*messages)) == ["B arr predicted +240"]


def test_the_station_goes_before_the_sequence_number_which_decides_on_a_loop():
    stops = (
        late("C", 1, stop_sequence=20),
        late("B", 2, stop_sequence=40),
        late("platform 9", 3, stop_sequence=50),
    )
    reports = matched(realtime(trip_update(*stops, train="loop")))
    assert reports["time_s"].tolist() == [at("09:20:01"), at("09:30:02"), at("09:40:03")]
    twice = [observation(time=time, train="loop") for time in ("09:33", "09:11")]
    assert told(matched(twice)) == ["B arr actual +60", "B arr actual +180"]


def test_an_unknown_stop_is_matched_by_its_planned_time_only_where_one_call_fits():
    def planned(name, time):
        return [observation("?", "10:05", train=name, planned=f"2026-03-04T{time}Z")]

    assert matched(planned("1", "07:20:30"))["point"].tolist() == ["C"]
    assert matching(planned("brisk", "10:01:50")).unmatched["cause"].tolist() == ["unknown point"]


def test_an_added_train_is_later_delayed_and_cancelled_like_any_other():
    stop = {
        "stop_id": "B",
        "stop_sequence": 2,
        "arrival": {"time": at("11:00"), "scheduled_time": at("11:00")},
    }
    added = realtime(trip_update(stop, train="extra", relation="NEW"))
    delayed = realtime(
        trip_update({"stop_sequence": 2, "arrival": {"delay": 90}}, train="extra"), sent=at("10:00")
    )
    cancelled = realtime(trip_update(train="extra", relation="CANCELED"), sent=at("10:30"))
    assert told(runs(delayed, added)) == ["B arr predicted +90"]
    assert told(matched(cancelled, added, delayed)) == ["B arr cancelled"]
    assert matched(added, delayed)["added"].tolist() == [True]


def test_a_cancellation_holds_from_its_point_until_the_train_is_reinstated():
    ids = FOREIGN_IDS.frame({"kind": ["train"], "foreign": ["X12345"], "id": ["1"]})
    activated = [trust("0001", at("06:00"), train_uid="X12345")]
    cancelled, reinstated = (
        [trust(kind, at(sent), loc_stanox="C", dep_timestamp=at("07:21"))]
        for kind, sent in (("0002", "07:13"), ("0005", "07:15"))
    )
    moved = [movement(at("07:12"), at("07:11"))]
    assert told(matched(cancelled, moved, activated, ids=ids)) == [
        "B arr actual +60",
        "C dep cancelled",
        "D arr cancelled",
    ]
    assert "cancelled" not in matched(reinstated, cancelled, activated, ids=ids)["status"].tolist()


def test_a_cancelled_train_has_every_event_cancelled():
    reports = matched(realtime(trip_update(train="night", relation="CANCELED", date=""), sent=at("22:00")))
    assert (told(reports), days(reports)) == (["A dep cancelled", "B arr cancelled"], ["2026-03-04"])


def test_a_cancelled_train_that_is_predicted_afterwards_runs_again():
    again = realtime(trip_update(late("B", 60)), sent=at("07:05"))
    assert told(runs(again, realtime(trip_update(relation="CANCELED"))))[-1] == "D arr predicted +60"


def test_undated_reports_of_two_days_are_two_runs():
    twice = [observation(), observation(time="2026-03-05T07:12:00Z"), observation("Z")]
    found = matching(twice)
    assert (found.trains, found.matched_trains, len(merge_reports([read(twice).reports]))) == (2, 2, 3)


def test_an_unknown_train_or_stop_is_counted_and_shown_and_the_rest_goes_on():
    strays = [
        observation(train="9"),
        observation("C", train="9"),
        observation("Z"),
        observation("D", train="night"),
    ]
    found = matching([*strays, observation()])
    assert told(found.reports) == ["B arr actual +120"]
    assert found.unmatched.to_numpy().tolist() == [
        ["9", "", "unknown train", 2],
        ["1", "Z", "unknown point", 1],
        ["night", "D", "the train has no call there", 1],
    ]
    assert (found.trains, found.matched_trains, found.match_pct) == (3, 1, pytest.approx(100 / 3))


def test_early_running_is_accepted_and_times_that_go_backwards_are_flagged_and_repaired():
    whole = runs(
        [
            observation("A", "06:57", "departure"),
            observation("B", "07:19", status="predicted"),
            observation("B", "07:13", "departure"),
            observation("C", "07:12"),
        ]
    )[:4]
    assert whole["time_s"].tolist() == [at("06:57"), at("07:13"), at("07:13"), at("07:13")]
    assert (whole["delay_s"][0], whole["repaired"].tolist()) == (-180, [False, True, False, True])


def test_a_point_that_the_timetable_leaves_out_is_matched_as_a_passing():
    reports = matched([observation(time="08:06", train="express")])
    assert (told(reports), reports["stop"].tolist()) == (["B arr actual +60"], [False])


def test_the_runs_of_a_repeated_trip_stay_apart():
    updates = (
        trip_update(late("B", n), train="T", start=start) for n, start in enumerate(("6:00:00", "06:30:00"))
    )
    found = matching(realtime(*updates))
    assert (sorted(found.reports["time_s"]), found.matched_trains) == ([at("06:10"), at("06:40:01")], 2)


def test_foreign_ids_go_before_the_studys_own_and_a_wrong_one_is_named():
    ids = FOREIGN_IDS.frame(pd.DataFrame({"kind": "point", "foreign": ["A"], "id": ["B"]}, index=[2]))
    assert told(matched([observation("A")], ids=ids)) == ["B arr actual +120"]
    with pytest.raises(InputError, match="row 2, column id: the study has no point 'b'; did you mean 'B'"):
        matched([observation()], ids=ids.assign(id="b"))


def test_nothing_matches_as_nothing():
    found = matching("[]")
    assert (len(found.reports), found.match_pct, len(whole_runs(found.reports, STUDY))) == (0, None, 0)
