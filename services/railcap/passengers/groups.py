"""Passenger groups, as users write them: `commuters:share=60,wait=2,penalty=300`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from railcap.passengers.routing import Weights
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean

_EXAMPLE = "commuters:share=60,wait=2,penalty=300"
_LIMITS = {
    "share": (0.0, 100.0),
    "wait": (0.1, 100.0),
    "ride": (0.1, 100.0),
    "change": (0.1, 100.0),
    "delay": (0.1, 100.0),
    "penalty": (0.0, 86400.0),
}


@dataclass(frozen=True)
class Group:
    name: str
    share: float
    """Of every demand cell, from 0 to 1."""
    delay_weight: float
    """For the cost in money."""
    weights: Weights = field(default_factory=Weights)


def passenger_groups(texts: Sequence[str], delay_weight: float) -> list[Group]:
    """Whoever is in none of them takes the earliest arrival."""
    groups = [_group(text, delay_weight) for text in texts]
    if len({group.name for group in groups}) < len(groups):
        raise InputError("two passenger groups have the same name")
    rest = 1 - sum(group.share for group in groups)
    if rest < -1e-9:
        raise InputError(f"the groups' shares add up to {100 - 100 * rest:g} %; give each its share= of 100")
    return [*groups, Group("others", rest, delay_weight)] if rest > 1e-9 else groups


def _group(text: str, delay_weight: float) -> Group:
    name, colon, settings = (part.strip() for part in text.partition(":"))
    if not name or not colon:
        raise InputError(f"the group {text!r:.60} needs a name, a colon and settings, such as {_EXAMPLE}")
    given = dict(_setting(name, part) for part in settings.split(",") if part.strip())
    weights = Weights(
        waiting=given.get("wait", 1),
        riding=given.get("ride", 1),
        changing=given.get("change", 1),
        delay=given.get("delay", 1),
        change_penalty_s=round(given.get("penalty", 0)),
    )
    return Group(name, given.get("share", 100) / 100, given.get("delay", delay_weight), weights)


def _setting(name: str, text: str) -> tuple[str, float]:
    key, _, number = (part.strip() for part in text.casefold().partition("="))
    if key not in _LIMITS:
        hint = did_you_mean(key, _LIMITS) or f"; it takes {', '.join(_LIMITS)}, as in {_EXAMPLE}"
        raise InputError(f"the group {name!r:.60} has no setting {key!r:.60}{hint}")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    least, most = _LIMITS[key]
    if not least <= value <= most:
        raise InputError(f"{key} of the group {name!r:.60} must be a number from {least:g} to {most:g}")
    return key, value
