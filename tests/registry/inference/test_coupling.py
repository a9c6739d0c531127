from tests.registry.inference.timetables import along, conflicts, infer

PLACES = along(A=0, B=5, C=10, D=20) | {"N": (14, 4), "S": (-4, -4)}


def coupled(study):
    rows = study.timetable.query("coupled_to != ''")
    assert all("coupled_to" in assumed for assumed in rows["assumed"])
    return rows[["train", "point", "coupled_to"]].to_numpy().tolist()


def test_a_portion_is_part_of_the_longer_train_until_they_split():
    study = infer(
        PLACES,
        {"main": "A 7:00, B 7:05, C 7:10-7:12, D 7:25", "a-portion": "A 7:00, B 7:05, C 7:10-7:16, N 7:21"},
    )
    assert coupled(study) == [["a-portion", "A", "main"], ["a-portion", "B", "main"]]
    assert conflicts(study) == []


def test_a_train_listed_three_times_is_one():
    study = infer(PLACES, dict.fromkeys("123", "A 7:00, B 7:05"))
    assert coupled(study) == [["2", "A", "1"], ["3", "A", "1"]]


def test_one_short_hop_at_the_same_times_is_chance():
    assert (
        coupled(infer(PLACES, {"1": "A 7:00, B 7:05, C 7:10", "2": "S 6:55, A 7:00, B 7:05-7:08, C 7:13"}))
        == []
    )


def test_trains_a_minute_apart_are_two():
    assert coupled(infer(PLACES, {"1": "A 7:00, B 7:05, C 7:10", "2": "A 7:01, B 7:06, C 7:11"})) == []
