"""A window as users write it."""

import re

from railcap_contracts.capacity import Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError

_TIME = r"\s*(\d{1,3})(?::([0-5]\d))?(?::([0-5]\d))?\s*"


def parse_window(text: str) -> Window:
    """`7:00-8:00`, `7-9`, or past midnight `23:00-25:00`."""
    if not (match := re.fullmatch(f"{_TIME}[-–]{_TIME}", text)):
        raise InputError(f"the window {text!r} is not two times with a dash between, such as 7:00-8:00")
    parts = [int(part or 0) for part in match.groups()]
    start_s, end_s = (3600 * hours + 60 * minutes + s for hours, minutes, s in (parts[:3], parts[3:]))
    if end_s <= start_s:
        raise InputError(f"the window {text!r} must end after it starts; past midnight, write 23:00-25:00")
    if end_s - start_s > DAY_S or start_s > 7 * DAY_S:
        raise InputError(f"the window {text!r} must last 24 hours at most, and start within 7 days")
    return Window(start_s=start_s, end_s=end_s)
