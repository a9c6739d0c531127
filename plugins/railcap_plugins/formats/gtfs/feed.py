"""A feed's files as frames of text, and what has been found wrong with them."""

import csv
import io
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import ArrayLike

from railcap_contracts.faults import Fault, InputError
from railcap_plugins.formats.archive import Archive
from railcap_plugins.formats.text import decode_text

MOST_FAULTS_OF_A_KIND = 5
_FIRST_ROW = 2


class Feed:
    """Faults are gathered, and raised together by `stop_at_faults`."""

    def __init__(self, archive: Archive) -> None:
        self.name = archive.name
        self.notes: list[str] = []
        self._archive = archive
        self._faults: list[Fault] = []
        self._members = _members_of_one_feed(archive)

    def __contains__(self, file: str) -> bool:
        return file in self._members

    def path_of(self, file: str) -> str:
        return f"{self.name}/{file}"

    def table(
        self, file: str, required: Sequence[str], optional: Sequence[str] = (), *, needed: bool = True
    ) -> pd.DataFrame:
        """The named columns, trimmed and indexed by row number. An absent column is all empty."""
        text = decode_text(self._archive.read(self._members[file])) if file in self else ""
        wanted = [*required, *optional]
        found: dict[str, pa.ChunkedArray] = {}
        if text and not text.isspace():
            try:
                found = self._columns(file, text, required, wanted)
            except csv.Error as error:
                self.fault(file, f"it cannot be read as comma-separated text ({error})")
        elif needed:
            self.fault(file, "the file is empty" if file in self else "a GTFS feed needs this file")
        rows = max(map(len, found.values()), default=0)
        columns = {name: pc.utf8_trim_whitespace(values) for name, values in found.items()}
        frame = pa.table({name: columns.get(name, pa.repeat("", rows)) for name in wanted}).to_pandas()
        frame.index = pd.RangeIndex(_FIRST_ROW, _FIRST_ROW + rows)
        filled = np.zeros(rows, bool)
        for name in found:
            filled |= (frame[name] != "").to_numpy()
        table: pd.DataFrame = frame if filled.all() else frame[filled]
        table.attrs["file"] = file
        return table

    def fault(self, file: str, cause: str, row: int | None = None, column: str | None = None) -> None:
        self._faults.append(Fault(file=self.path_of(file), row=row, column=column, cause=cause))

    def refuse(self, table: pd.DataFrame, column: str, wrong: ArrayLike, cause: str) -> None:
        """Report the first few wrong rows. `{}` in the cause stands for the cell."""
        cells = table[column][np.asarray(wrong, bool)].sort_index()
        more = len(cells) - MOST_FAULTS_OF_A_KIND
        for place, (row, cell) in enumerate(cells.head(MOST_FAULTS_OF_A_KIND).items(), start=1):
            others = f" (and {more:,} more like it)" if more > 0 and place == MOST_FAULTS_OF_A_KIND else ""
            self.fault(table.attrs["file"], cause.format(repr(cell)) + others, int(str(row)), column)

    def stop_at_faults(self) -> None:
        if self._faults:
            raise InputError(self._faults)

    def _columns(
        self, file: str, text: str, required: Sequence[str], wanted: Sequence[str]
    ) -> dict[str, pa.ChunkedArray]:
        first_line = text[:10_000].splitlines()[0]
        header = [name.strip().lower() for name in next(csv.reader([first_line], skipinitialspace=True))]
        if missing := [name for name in required if name not in header]:
            hint = "; GTFS separates columns with commas" if len(header) == 1 else ""
            for name in missing:
                self.fault(file, f"the header lacks this column{hint}", 1, name)
            return {}
        places = {name: header.index(name) for name in wanted if name in header}
        try:
            return _read_even_rows(text, len(header), places)
        except pa.ArrowInvalid:
            return self._read_ragged_rows(file, text, len(header), places)

    def _read_ragged_rows(
        self, file: str, text: str, width: int, places: dict[str, int]
    ) -> dict[str, pa.ChunkedArray]:
        """The slow way, for files that drop or add empty cells at the ends of rows."""
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))[1:]
        too_long = [number for number, row in enumerate(rows, _FIRST_ROW) if any(map(str.strip, row[width:]))]
        for number in too_long[:MOST_FAULTS_OF_A_KIND]:
            self.fault(
                file, f"more cells than the header's {width}; put quotes round text with commas", number
            )
        return {
            name: pa.chunked_array([[row[place] if place < len(row) else "" for row in rows]], pa.string())
            for name, place in places.items()
        }


def _read_even_rows(text: str, width: int, places: dict[str, int]) -> dict[str, pa.ChunkedArray]:
    kept = [str(place) for place in places.values()]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text.encode()),
        pyarrow.csv.ReadOptions(column_names=[str(place) for place in range(width)], skip_rows=1),
        # Empty lines stay in, so that row numbers are those of the file.
        pyarrow.csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(include_columns=kept, column_types=dict.fromkeys(kept, pa.string())),
    )
    return dict(zip(places, table.columns, strict=True))


def _members_of_one_feed(archive: Archive) -> dict[str, str]:
    """Names in the zip by GTFS file name. The feed may lie in a folder beside other things."""
    paths = {name: name.lower().rpartition("/") for name in archive.names}
    folders = sorted({folder for folder, _, file in paths.values() if file == "stop_times.txt"})
    if len(folders) > 1 and "" not in folders:
        cause = f"it holds several feeds ({', '.join(folders)}); give each as a zip or folder of its own"
        raise InputError([Fault(file=archive.name, cause=cause)])
    chosen = folders[0] if folders else ""
    return {file: name for name, (folder, _, file) in paths.items() if folder == chosen}
