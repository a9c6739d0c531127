import pytest

from railcap.registry.checks.report import Report
from railcap.registry.checks.running import check_alignment
from tests.rolling_stock import EVEN, GREEN_TRAIN, equipped
from tests.studies import line, study, train


def faults(*vehicles, alignment=(), names=("", "")):
    rows = [row | {"vehicle": name} for row, name in zip(train("1", "A 7:00, B 7:10"), names, strict=True)]
    report = Report(equipped(study(line("A B C"), rows), *vehicles, alignment=alignment))
    check_alignment(report)
    return list(map(str, report.findings.faults))


def test_sound_tables_pass():
    rows = [{"km": 4, "radius_m": 900, "cant_mm": 90}, {"km": 0}, {"from": "C", "km": 1}]
    assert faults(EVEN, GREEN_TRAIN, alignment=rows, names=("even", "")) == []


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ({"km": 11}, "km: 11 km from A is off the link of 10 km"),
        ({"km": 1}, "km: row 2 starts there too"),
        ({"to": "C", "km": 0}, "to: no link joins A and C"),
        ({"from": "B", "to": "A", "km": 0}, "from: an earlier row counts this link from A"),
        ({"km": 2, "cant_mm": 100}, "radius_m: the cell is empty, but a cant needs a curve"),
    ],
)
def test_a_wrong_alignment_row_is_named(row, fault):
    (found,) = faults(alignment=[{"km": 1}, row])
    assert found.startswith(f"alignment.csv, row 3, column {fault}")


def test_a_vehicle_has_one_row_and_a_train_one_vehicle():
    assert faults(EVEN, EVEN) == ["vehicles.csv, row 3, column id: 'even' is the id of row 2 too"]
    (found,) = faults(EVEN, GREEN_TRAIN, names=("even", "green"))
    assert found.startswith("timetable.csv, row 3, column vehicle: train 1 is made of 'even'")
