import pytest

from railcap_plugins.formats.study.writing import write_study
from tests.study_files import assert_fault, faults_of, read

SETTINGS = """\
late_pct = "40"
[supplements]
quality_s = 30
single_track_quality_pct = 20
quality_pct_by_category = { freight = 30, "IC 3.1" = 12.5 }
[supplements.quality_s_by_category]
name = 90
"""


def test_supplements_are_read_and_come_back():
    study = read({"study.toml": SETTINGS})
    expected = {
        "late_pct": 40,
        "supplements": {
            "quality_s": 30,
            "single_track_quality_pct": 20,
            "quality_pct_by_category": {"freight": 30, "IC 3.1": 12.5},
            "quality_s_by_category": {"name": 90},
        },
    }
    for each in (study, read(write_study(study))):
        assert each.settings.model_dump(exclude_unset=True) == expected


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("quality_pct = -1", "quality_pct", "greater than or equal to 0"),
        ("qualty_pct = 1", "supplements.qualty_pct", "did you mean 'supplements.quality_pct'"),
        ("quality_s_by_category = 30", "quality_s_by_category", "a value for each category"),
        ("quality_s_by_category.freight = -3", "quality_s_by_category.freight", "greater than or equal to 0"),
        ('quality_s_by_category = { a = "x" }', "supplements.quality_s_by_category.a", "not a number"),
    ],
)
def test_a_wrong_supplement_is_named(line, column, words):
    faults = faults_of(read, {"study.toml": f"[supplements]\n{line}\n"})
    assert_fault(faults, ("study.toml", 2, column), words)
