"""What is wrong with an input, and where."""

from collections.abc import Iterable

from railcap_contracts.base import Contract


class Fault(Contract):
    """One thing that the user must mend."""

    cause: str
    file: str | None = None
    row: int | None = None
    """As a spreadsheet numbers it: the header is row 1."""
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        place = ", ".join(str(part) for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class InputError(Exception):
    """The input cannot be used. Carries every fault found, so that all can be mended at once."""

    def __init__(self, faults: str | Iterable[Fault]) -> None:
        self.faults = [Fault(cause=faults)] if isinstance(faults, str) else list(faults)
        super().__init__("\n".join(map(str, self.faults)))
