import pytest

from railcap_contracts.faults import InputError
from railcap_contracts.windows import parse_window


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("7:00-8:00", (25200, 28800)), ("7–9", (25200, 32400)), ("23:00:30 - 25:00", (82830, 90000))],
)
def test_windows_are_read(text, seconds):
    window = parse_window(text)
    assert (window.start_s, window.end_s) == seconds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("morning", "not two times"),
        ("7:60-8:00", "not two times"),
        ("7:00-7:00", "must end after"),
        ("23:00-1:00", "23:00-25:00"),
        ("0:00-24:01", "24 hours at most"),
        ("200:00-201:00", "within 7 days"),
    ],
)
def test_bad_windows_say_why(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_window(text)
