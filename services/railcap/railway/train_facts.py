"""What rule sets and dispatching rules are told about each train."""

import math

import numpy as np
import pandas as pd

from railcap.railway.model import compile_railway
from railcap.railway.traffic import first_given
from railcap_contracts.rules import TrainFacts
from railcap_contracts.study import Study

FREIGHT = "freight"


def train_facts(study: Study) -> list[TrainFacts]:
    """Per compiled train. Each fact is the first that the train's rows give."""
    ids = compile_railway(study).timetable.train_ids
    priorities = first_given(study, study.timetable["priority"].to_numpy(dtype=float)).tolist()
    return [
        TrainFacts(
            id=train,
            category=category,
            line=line,
            priority=None if math.isnan(priority) else int(priority),
            freight=category.casefold() == FREIGHT,
            line_type=study.settings.line_type,
            date=study.settings.date,
        )
        for train, category, line, priority in zip(
            ids, first_text(study, "category"), first_text(study, "line"), priorities, strict=True
        )
    ]


def first_text(study: Study, column: str) -> list[str]:
    """Per compiled train: the first text that its rows give in this column of the timetable, or ""."""
    codes, names = pd.factorize(study.timetable[column])
    texts: list[str] = names.tolist()
    first = first_given(study, np.where(np.asarray(names != "")[codes], codes, np.nan))
    return ["" if math.isnan(code) else texts[int(code)] for code in first.tolist()]
