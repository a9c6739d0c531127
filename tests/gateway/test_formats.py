import csv
import io
import json
from urllib.parse import unquote

import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest

from railcap.gateway.formats import MEDIA_TYPES
from railcap.gateway.formats.tables import columns_of
from railcap.gateway.headers import best_media_type
from railcap_contracts.base import Contract
from railcap_contracts.capacity import Window
from railcap_contracts.results import Result
from tests.gateways import problem
from tests.platforms import write_line

NAME = 'Køge "2"/=<b>'
STATIONS = ("=1+1", "<r><script></r>", "@Ærø;x")


@pytest.fixture(scope="module")
def result(gateway, tmp_path_factory):
    """Of an invented line whose names would do harm if they were taken for anything but text."""
    folder = write_line(tmp_path_factory.mktemp("formats"))
    rows = [f'{id},"{name}",55.{n},12.{n}' for n, id, name in zip((1, 2, 3), "ABC", STATIONS, strict=True)]
    (folder / "points.csv").write_text("\n".join(["id,name,lat,lon", *rows]), encoding="utf-8")
    gateway.store(NAME, folder)
    return lambda *arguments, **query: gateway.result(NAME, *arguments, **query)


def peak(rows):
    return next(row for row in rows if (row["from"], row["period"]) == ("A", "peak"))


def test_csv_guards_what_a_spreadsheet_would_run(result):
    content = result(format="csv").content
    assert content.startswith(b"\xef\xbb\xbf")
    row = peak(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert (row["from_name"], row["to_name"], row["points"]) == ("'=1+1", "'@Ærø;x", "A | B | C")
    assert (float(row["consumption_pct"]), row["both_ways"]) == (50, "false")


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers(result):
    book = openpyxl.load_workbook(io.BytesIO(result(format="xlsx").content))
    assert book.sheetnames[0] == "sections"
    header, *rows = book["sections"].values
    assert peak(dict(zip(header, row, strict=True)) for row in rows)["consumption_pct"] == 50
    assert [(cell.value, cell.data_type) for cell in book["points"]["B"][1:]] == [(s, "s") for s in STATIONS]
    assert dict(book["provenance"].values)["study"] == NAME
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_parquet_is_the_json_with_types_even_where_it_is_empty(result):
    statement = result().json()
    table = pyarrow.parquet.read_table(io.BytesIO(result(format="parquet").content))
    for row, original in zip(table.to_pylist(), statement["sections"], strict=True):
        shared = {key for key, value in original.items() if key in row and not isinstance(row[key], str)}
        assert shared >= {"points", "consumption_pct", "heterogeneity", "both_ways"}
        assert all(row[key] == original[key] for key in shared | {"from", "from_name"})
    assert json.loads(table.schema.metadata[b"railcap.provenance"]) == statement["provenance"]
    conflicts = pyarrow.parquet.read_table(io.BytesIO(result(format="parquet", table="conflicts").content))
    assert (conflicts.num_rows, conflicts.schema.field("shortfall_s").type) == (0, pa.int64())


def test_an_explanation_has_tables_too(result):
    chain = result("explain", format="parquet", **{"from": "A", "to": "C"})
    assert sum(pyarrow.parquet.read_table(io.BytesIO(chain.content))["adds_s"].to_pylist()) == 1800


def test_geojson_has_a_flat_feature_for_each_direction(result):
    answer = result(format="geojson")
    assert answer.headers["content-type"] == "application/geo+json"
    (feature,) = [each for each in answer.json()["features"] if each["properties"]["from"] == "A"]
    line = {"type": "LineString", "coordinates": [[12.1, 55.1], [12.2, 55.2], [12.3, 55.3]]}
    properties = feature["properties"]
    assert (answer.json()["type"], feature["type"], feature["geometry"]) == (
        "FeatureCollection",
        "Feature",
        line,
    )
    assert (properties["peak_consumption_pct"], properties["day_trains"]) == (50, 10)
    assert (properties["from_name"], properties["peak_level"]) == ("=1+1", "free")
    assert not any(isinstance(value, list | dict) for value in properties.values())
    (section,) = result("sections", format="geojson").json()["features"]
    assert (section["geometry"], section["properties"]["length_km"]) == (line, 10)


def test_a_section_without_coordinates_has_no_geometry(gateway, name, line):
    gateway.store(name, line)
    (section,) = gateway.result(name, "sections", format="geojson").json()["features"]
    assert (section["geometry"], section["properties"]["to_name"]) == (None, "Cel")


def test_a_download_is_named_after_the_study(result):
    plain, _, full = result(format="csv").headers["content-disposition"].partition("; filename*=UTF-8''")
    assert plain == 'attachment; filename="K_ge _2____b_-capacity.csv"'
    assert unquote(full) == 'Køge "2"_=<b>-capacity.csv'


def test_the_format_can_be_asked_for_by_accept(result):
    for format, media_type in MEDIA_TYPES.items():
        answer = result(headers={"Accept": media_type})
        assert answer.headers["content-type"].startswith(media_type)
        assert answer.content == result(format=format, headers={"Accept": "text/html"}).content
    assert "text/csv" in problem(result(headers={"Accept": "image/png"}), 406)["detail"]


@pytest.mark.parametrize(
    ("accept", "best"),
    [
        ("text/html,application/xml;q=0.9,*/*;q=0.8", "application/json"),
        ("application/json;q=0.5, TEXT/*", "text/csv"),
        ("*/*, application/json; q=0", "text/csv"),
        ("text/csv;q=0", None),
    ],
)
def test_the_most_specific_range_sets_a_types_weight(accept, best):
    assert best_media_type(accept, ["application/json", "text/csv"]) == best


def test_rows_of_any_shape_become_flat_columns():
    class Row(Contract):
        window: Window | None
        counts: dict[str, int]
        times_s: tuple[int, ...]

    class Later(Result):
        rows: tuple[Row, ...]

    rows = [Row(window=w, counts={"a": 1}, times_s=(1, 2)) for w in (Window(start_s=0, end_s=9), None)]
    columns = columns_of(Later.model_construct(rows=rows), "rows")
    assert {name: column.flat() for name, column in columns.items()} == {
        "window_start_s": [0, None],
        "window_end_s": [9, None],
        "counts": ['{"a":1}'] * 2,
        "times_s": ["1 | 2"] * 2,
    }
