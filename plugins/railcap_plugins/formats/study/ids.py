"""Ids that a spreadsheet turns into numbers: `007` comes back as `7`, in the tables that were saved."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

import pandas as pd

from railcap_contracts.tables import MENTIONS, REFERENCES

_WHOLE_NUMBER = re.compile(r"0*(\d+?)(?:[.,]0)?", re.ASCII)


def restore_ids(frames: Mapping[str, pd.DataFrame]) -> None:
    """Point each reference that names no id at the one id that is the same number."""
    coded = not frames["station_codes"].empty
    for (table, column), referrers in REFERENCES.items():
        ids = set(frames[table][column].unique())
        same_number = _by_number(ids)
        # Demand that has station codes is not about points' ids.
        mentions = [each for each in MENTIONS.get((table, column), ()) if each[0] != "demand" or not coded]
        for referrer, reference in (*referrers, *mentions) if same_number else ():
            values = frames[referrer][reference]
            used = set(values.unique())
            restored = {}
            for number, spellings in _by_number(used - ids).items():
                if len(meant := same_number.get(number, [])) == 1:
                    # No spreadsheet adds zeros: beside 7, an unknown 007 is something else.
                    lost = [text for text in spellings if not text.startswith("0") or meant[0] not in used]
                    restored.update(dict.fromkeys(lost if len(spellings) == 1 else (), meant[0]))
            if restored:
                frames[referrer][reference] = values.map(restored).fillna(values).astype("str")


def confusable_ids(frames: Mapping[str, pd.DataFrame]) -> set[str]:
    """Ids that could not be told apart again as numbers, such as `07` and `007`."""
    groups = (_by_number(frames[table][column].unique()) for table, column in REFERENCES)
    return {text for group in groups for same in group.values() if len(same) > 1 for text in same}


def _by_number(ids: Iterable[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for text in ids:
        if number := _WHOLE_NUMBER.fullmatch(text):
            groups[number[1]].append(text)
    return groups
