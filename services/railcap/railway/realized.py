"""A day's event times as a realized timetable."""

import numpy as np
import pandas as pd

from railcap.railway.arrays import Ints
from railcap.railway.model import Railway
from railcap_contracts.tables import REALIZED


def realized_frame(railway: Railway, time_s: Ints) -> pd.DataFrame:
    """A row for every call, passed points too, in the order of the compiled timetable."""
    timetable = railway.timetable
    columns = {
        "train": pd.array(timetable.train_ids, dtype="str").take(timetable.train),
        "point": pd.array(railway.network.point_ids, dtype="str").take(timetable.point),
        "arrival": time_s[0::2],
        "departure": time_s[1::2],
        "stop": timetable.stop,
    }
    return REALIZED.frame(pd.DataFrame(columns, index=np.arange(len(timetable.train)) + 2))
