"""What kind each train is, and sums over the trains of a window."""

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Flags, Floats, Ints
from railcap.railway.model import compile_railway
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study


def categories(study: Study) -> tuple[list[str], Ints]:
    """The categories by name, and each train's: the first that its rows give, else the one named ""."""
    codes, names = pd.factorize(study.timetable["category"], sort=True)
    given = np.where(np.asarray(names != "")[codes], codes, np.nan)
    used, category = np.unique(np.nan_to_num(first_given(study, given), nan=NONE), return_inverse=True)
    return ["" if code == NONE else names[int(code)] for code in used], category


def first_given(study: Study, values: Floats) -> Floats:
    """Per train: the first value of its rows in the timetable that is not NaN, or NaN."""
    timetable = compile_railway(study).timetable
    calls = np.flatnonzero((timetable.row != NONE) & ~np.isnan(values)[timetable.row])
    trains, first = np.unique(timetable.train[calls], return_index=True)
    found = np.full(len(timetable.train_ids), np.nan)
    found[trains] = values[timetable.row[calls[first]]]
    return found


def on_any_row(study: Study, rows: Flags) -> Flags:
    """Per train: whether any of its rows in the timetable is among these."""
    return ~np.isnan(first_given(study, np.where(rows, 1, np.nan)))


def window_sums(times_s: Ints, values: Floats, starts_s: Ints, window_s: int) -> Floats:
    """For each window, the sum of the rows of values whose time falls in it. The day repeats."""
    inside = (times_s - starts_s[:, None]) % DAY_S < window_s
    return np.asarray(inside @ values, dtype=np.float64)
