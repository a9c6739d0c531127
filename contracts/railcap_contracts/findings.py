"""Gathering an input's faults, so that the user sees several at once and never thousands."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.study import Study

MOST_OF_A_KIND = 5
MOST_FAULTS = 50


class UnreadableCellsError(InputError):
    """Only some cells could not be read. The study has them empty, so that the rest can be checked too."""

    def __init__(self, faults: Iterable[Fault], study: Study) -> None:
        super().__init__(faults)
        self.study = study


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What is harmless, but should be known."""

    def add(self, cause: str, file: str | None, row: int | None = None, column: str | None = None) -> None:
        self.faults.append(Fault(cause=cause, file=file, row=row, column=column))

    def add_rows(
        self, rows: Sequence[int], cause_of: Callable[[int], str], file: str, column: str | None = None
    ) -> None:
        """One kind of fault in many rows: the first few, and a count. `cause_of` takes an index of `rows`."""
        for index, row in enumerate(rows[:MOST_OF_A_KIND]):
            self.add(cause_of(index), file, row, column)
        if (rest := len(rows) - MOST_OF_A_KIND) > 0:
            self.add(f"and {rest:,} more like this, from row {rows[MOST_OF_A_KIND]}", file, column=column)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of an InputError raised inside, and go on."""
        try:
            yield
        except InputError as error:
            self.faults.extend(error.faults)

    def raise_faults(self) -> None:
        if (rest := len(self.faults) - MOST_FAULTS) > 0:
            raise InputError([*self.faults[:MOST_FAULTS], Fault(cause=f"and {rest:,} more")])
        if self.faults:
            raise InputError(self.faults)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """An ending for a message that names the nearest known word, or "" if none is near."""
    spelt = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), spelt, n=1, cutoff=0.7)
    return f"; did you mean {spelt[nearest[0]]!r}?" if nearest else ""
