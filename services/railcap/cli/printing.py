"""Writing to the terminal. Names come from users' files, so nothing is ever read as markup."""

import contextlib
import functools
import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

from pydantic import BaseModel, TypeAdapter
from rich.console import Console, RenderableType
from rich.table import Column, Table
from rich.text import Text

from railcap_contracts.capacity import Assumption
from railcap_contracts.results import Provenance

# Control characters, line separators, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

_BAR_CHARS = 30

Cell = str | Text


def plain(text: str, style: str = "") -> Text:
    return Text(_UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text), style)


def stacked(*lines: Cell) -> Text:
    return Text("\n").join(_as_text(line) for line in lines)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Page:
    """Standard output."""

    def __init__(self) -> None:
        self._console = Console(markup=False, emoji=False, highlight=False)
        self.width = self._console.width

    def line(self, text: Cell = "", style: str = "") -> None:
        self._print(plain(text, style) if isinstance(text, str) else text)

    def heading(self, text: str) -> None:
        self.line()
        self.line(text, "bold")

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> None:
        """A column that is empty throughout is left out."""
        cells = [[_as_text(cell) for cell in row] for row in rows]
        used = [at for at in range(len(columns)) if any(row[at].plain.strip() for row in cells)]
        table = Table(*(columns[at] for at in used), box=None, pad_edge=False)
        table.show_header = any(column.header for column in columns)
        for row in cells:
            table.add_row(*(row[at] for at in used))
        self._print(table)

    def items(self, heading: str, items: Sequence[str]) -> None:
        if items:
            self.heading(heading)
            self.table([fixed(""), wrapping("")], [("-", item) for item in items])

    def assumptions(self, assumptions: Sequence[Assumption]) -> None:
        self.items("Assumed", [assumption.text for assumption in assumptions])

    def provenance(self, origin: Provenance) -> None:
        ours = f"railcap {origin.railcap_version}"
        package = "" if origin.rules_package in ("", ours) else f" from {origin.rules_package}"
        rules = f"rules {origin.rules.name} version {origin.rules.version}{package}"
        self.line()
        self.line(f"Study {origin.study} version {origin.version}; {rules}; {ours}.", "dim")

    def _print(self, renderable: RenderableType) -> None:
        with self._console.capture() as captured:
            self._console.print(renderable)
        sys.stdout.write(re.sub(r" +\n", "\n", captured.get()))


def fixed(header: str, justify: Literal["left", "right"] = "left") -> Column:
    return Column(header, justify=justify, no_wrap=True)


def number(header: str) -> Column:
    return fixed(header, "right")


def wrapping(header: str) -> Column:
    return Column(header, overflow="fold")


def print_json(result: BaseModel | None = None, **more: object) -> None:
    content = {**result.model_dump(), **more} if result and more else result or more
    sys.stdout.buffer.write(TypeAdapter(Any).dump_json(content, by_alias=True) + b"\n")


def print_error(*faults: str) -> None:
    console = _stderr()
    if len(faults) > 1:
        console.print(plain(f"railcap: {len(faults)} faults in the input:", "bold red"))
    for fault in faults:
        console.print(Text.assemble("  " if len(faults) > 1 else ("railcap: ", "bold red"), plain(fault)))


def log_to_stderr(times: bool = False) -> None:
    handler = _StderrHandler()
    handler.setFormatter(logging.Formatter(f"{'%(asctime)s ' * times}railcap: %(message)s"))
    for name in ("railcap", "railcap_plugins"):
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [handler], False
        logger.setLevel(logging.INFO)


@contextlib.contextmanager
def progress_line(first: str) -> Iterator[Callable[[str, int, int], None]]:
    """A line on standard error that is rewritten and then wiped, if that is a terminal.

    It is told what is being done, the steps done and their total, and has a bar unless the total is 0.
    """
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.progress_bar import ProgressBar

    def show(doing: str, done: int, total: int) -> None:
        line = Table.grid(padding=(0, 1))
        steps = ProgressBar(total, done, width=_BAR_CHARS), plain(f"{done:,} of {total:,}")
        line.add_row(plain(doing), *(steps if total else ()))
        status.update(line)

    with _stderr().status(plain(first), refresh_per_second=5) as status:
        yield show


class _StderrHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _stderr().print(stacked(*self.format(record).split("\n")))


@functools.cache
def _stderr() -> Console:
    return Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def _as_text(cell: Cell) -> Text:
    return plain(cell) if isinstance(cell, str) else cell
