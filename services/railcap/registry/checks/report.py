"""Where the checks put their faults."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railcap_contracts.findings import Findings
from railcap_contracts.study import Study
from railcap_contracts.tables import TABLES


class Report:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.findings = Findings()

    def refuse(
        self,
        table: str,
        column: str | None,
        wrong: ArrayLike,
        cause: str | Callable[[Any], str],
        rows: pd.DataFrame | None = None,
    ) -> None:
        """A fault for each row that is `wrong`, of the study's table or of `rows`, which has its index.

        `cause` is a function of the row, or a text with the row's columns in braces.
        """
        if not np.any(wrong):
            return
        faulty = (getattr(self.study, table) if rows is None else rows).loc[np.asarray(wrong)]
        faulty = faulty.sort_index(kind="stable")
        describe = cause.format_map if isinstance(cause, str) else cause
        numbers = faulty.index.tolist()
        self.findings.add_rows(
            numbers, lambda at: describe(faulty.iloc[at]), self.study.file_of(table), column
        )

    def refuse_repeats(self, table: str, column: str, keys: pd.DataFrame, cause: str) -> None:
        """A fault for each row whose keys an earlier row has; that one's number is `{earlier}`."""
        if (repeated := keys.duplicated().to_numpy()).any():
            frame = getattr(self.study, table)
            groups = [keys[name].to_numpy() for name in keys]
            earlier = pd.Series(frame.index).groupby(groups, dropna=False).transform("first").to_numpy()
            named = (keys != "").all(axis=1).to_numpy()
            self.refuse(table, column, repeated & named, cause, frame.assign(earlier=earlier))

    def raise_faults(self) -> None:
        """Table by table, as the user will mend them."""
        order: dict[str | None, int] = {self.study.file_of(name): place for place, name in enumerate(TABLES)}
        self.findings.faults.sort(key=lambda fault: order.get(fault.file, -1))
        self.findings.raise_faults()


def given(frame: pd.DataFrame, column: str) -> "pd.Series[bool]":
    """The rows in which a number is neither empty nor marked as assumed."""
    return frame[column].notna() & ~frame["assumed"].str.contains(rf"\b{column}\b")
