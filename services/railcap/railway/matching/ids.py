"""From a feed's ids to the numbers of the study's trains and points."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from railcap.railway.arrays import NONE, Ints
from railcap.railway.matching.merging import run_keys
from railcap_contracts.feeds import ALIAS_SEPARATOR
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.study import Study


def known_ids(own: list[str], kind: str, foreign_ids: pd.DataFrame | None) -> dict[str, int]:
    """The study's own ids, and over them the foreign ones. Raises InputError for a wrong row of those."""
    numbers = {name: number for number, name in enumerate(own)}
    foreign: dict[str, int] = {}
    findings = Findings()
    if foreign_ids is not None:
        rows = foreign_ids[foreign_ids["kind"] == kind]
        for row, theirs, ours in zip(rows.index, rows["foreign"], rows["id"], strict=True):
            if ours not in numbers:
                hint = did_you_mean(ours, own) if len(findings.faults) < 5 else ""
                findings.add(f"the study has no {kind} {ours!r}{hint}", "foreign ids", row, "id")
            elif foreign.setdefault(theirs, numbers[ours]) != numbers[ours]:
                findings.add(f"{theirs!r} is already another {kind}", "foreign ids", row, "foreign")
    findings.raise_faults()
    return numbers | foreign


def train_numbers(reports: pd.DataFrame, known: dict[str, int]) -> Ints:
    """By the train's id, else by its aliases. A surer alias in another report of the run goes first."""
    own = _looked_up(reports["train"], lambda name: known.get(name, NONE))
    if (own != NONE).all():
        return own

    def first_known(aliases: str) -> tuple[int, int]:
        names = aliases.split(ALIAS_SEPARATOR)
        return next(
            ((known[name], len(names) - at) for at, name in enumerate(names) if name in known), (NONE, 0)
        )

    by_alias, sureness = (
        _looked_up(reports["aliases"], lambda names, at=at: first_known(names)[at]) for at in (0, 1)
    )
    said = pd.DataFrame({"run": run_keys(reports), "train": by_alias, "sureness": sureness})
    surest = said[(sureness > 0) & (sureness == said.groupby("run")["sureness"].transform("max"))]
    agreed = surest.drop_duplicates(["run", "train"]).drop_duplicates("run", keep=False)
    of_run = np.append(agreed["train"], NONE)[pd.Index(agreed["run"]).get_indexer(pd.Index(said["run"]))]
    return np.where(own != NONE, own, np.where(of_run != NONE, of_run, by_alias))


def point_numbers(reports: pd.DataFrame, study: Study, known: dict[str, int]) -> Ints:
    """By id, else by station code, else by a name that only one point has."""
    names = _unique(study.points["name"].str.casefold())
    codes = {
        code: known.get(point, names.get(point.casefold(), NONE))
        for code, point in zip(study.station_codes["code"], study.station_codes["point"], strict=True)
    }
    by_id = _looked_up(
        reports["point"], lambda point: known.get(point, codes.get(point, names.get(point.casefold(), NONE)))
    )
    by_name = _looked_up(reports["point_name"], lambda name: names.get(name.casefold(), NONE))
    return np.where(by_id != NONE, by_id, by_name)


def _unique(names: Iterable[str]) -> dict[str, int]:
    counts = Counter(listed := list(names))
    return {name: number for number, name in enumerate(listed) if name and counts[name] == 1}


def _looked_up(texts: pd.Series, number_of: Callable[..., int]) -> Ints:
    numbers = np.array([number_of(text) for text in texts.cat.categories.tolist()], dtype=np.int64)
    return numbers[texts.cat.codes.to_numpy()]
