"""What a result says of its own method."""

import re
from collections.abc import Iterable

from railcap_contracts.capacity import Assumption


def of_method(**texts: object) -> list[Assumption]:
    """One for each text. A false value stands for one that does not apply."""
    return [
        Assumption(table="method", column=key, count=1, text=str(text)) for key, text in texts.items() if text
    ]


def one_of_each(assumptions: Iterable[Assumption]) -> tuple[Assumption, ...]:
    """The cases of one comparison repeat each other's, with other counts. The first stands for all."""
    found: dict[str, Assumption] = {}
    for each in assumptions:
        found.setdefault(re.sub(r"[\d,]+", "", each.text), each)
    return tuple(found.values())
