"""What holds for any timetable, tried on seeded random ones."""

import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railcap.registry.reading import prepare_study
from railcap_contracts.clock import format_time
from tests.registry.inference.timetables import bare, links


def random_study(seed):
    """A trunk with a branch, and trains of any speed that skip stops, wait, and run past midnight."""
    rng = random.Random(seed)
    trunk = [(f"T{n}", (7.0 * n + rng.uniform(-2, 2), rng.uniform(-0.5, 0.5))) for n in range(7)]
    branch = [(f"U{n}", (21 + 5.0 * n, 5.0 * n)) for n in (1, 2, 3)]
    routes, trains = (trunk, trunk[:4] + branch), {}
    for number in range(rng.choice([4, 20, 60, 200])):
        route = routes[number % 2][:: rng.choice([1, -1])]
        clock_s, pace_s, calls = 60 * rng.randrange(300, 1700), rng.choice([300, 420, 540]), []
        for place, (point, _) in enumerate(route):
            if number < 2 or place in (0, len(route) - 1) or rng.random() < 0.6:
                dwell_s = rng.choice([0, 0, 60, 300])
                calls.append(f"{point} {format_time(clock_s)}-{format_time(clock_s + dwell_s)}")
                clock_s += dwell_s
            clock_s += pace_s
        trains[f"t{number}"] = ", ".join(calls)
    return bare(dict(trunk + branch), trains)


@pytest.mark.parametrize("seed", range(12))
def test_published_rows_are_kept_and_added_ones_are_marked_and_in_order(seed):
    study = random_study(seed)
    inferred = prepare_study([study])
    timetable = inferred.timetable
    added = ~timetable["stop"].fillna(True)
    columns = ["train", "point", "arrival", "departure"]
    assert timetable.loc[~added, columns].to_numpy().tolist() == study.timetable[columns].to_numpy().tolist()
    assert timetable.loc[added, "assumed"].str.contains("arrival departure").all()
    for _, calls in timetable.groupby("train"):
        assert (np.diff(calls[["arrival", "departure"]].to_numpy().ravel()) >= 0).all()
    assert len(links(inferred)) == len(inferred.points) - 1
    assert inferred.links["headway_s"].between(90, 180).all()


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_points_and_trains_has_no_say(seed):
    study = random_study(seed)
    shuffled = replace(
        study,
        points=study.points.iloc[::-1],
        timetable=study.timetable.sort_values("train", ascending=False, kind="stable"),
    )
    one, other = prepare_study([study]), prepare_study([shuffled])
    for table, key in (("points", "id"), ("links", "from"), ("timetable", "train")):
        frames = (
            getattr(s, table).sort_values(key, kind="stable").reset_index(drop=True) for s in (one, other)
        )
        pd.testing.assert_frame_equal(*frames)
