"""Reading and writing the HTTP headers that have a grammar of their own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

SAFETY_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Content-Security-Policy": "default-src 'none'; base-uri 'none'; frame-ancestors 'none'",
}
"""On every response that does not set its own, as the dashboard's page does."""

_MOST_WAIT_S = 300


@dataclass(frozen=True)
class Preference:
    """A `Prefer` header (RFC 7240). What is not understood is ignored, as it demands."""

    respond_async: bool = False
    wait_s: int | None = None

    @classmethod
    def of(cls, header: str | None) -> "Preference":
        wishes = [wish.partition(";")[0].strip().lower() for wish in (header or "").split(",")]
        waits = [m[1] for wish in wishes if (m := re.fullmatch(r'wait\s*=\s*"?([0-9]{1,9})"?', wish))]
        return cls("respond-async" in wishes, min(int(waits[0]), _MOST_WAIT_S) if waits else None)

    def patience_s(self, default: float | None) -> float | None:
        """How long the caller will wait for a job. None is for as long as it takes."""
        if self.wait_s is not None:
            return self.wait_s
        return 0 if self.respond_async else default


def best_media_type(accept: str | None, offers: Sequence[str]) -> str | None:
    """The offer that `Accept` likes best, and the earliest of equals (RFC 9110, 12.5.1)."""
    weights = _weights(accept or "*/*")

    def weight(offer: str) -> float:
        ranges = (offer, f"{offer.partition('/')[0]}/*", "*/*")
        return next((weights[each] for each in ranges if each in weights), 0)

    best = max(offers, key=weight)
    return best if weight(best) > 0 else None


def takes_gzip(accept_encoding: str) -> bool:
    weights = _weights(accept_encoding)
    return weights.get("gzip", weights.get("*", 0)) > 0


def matches(if_none_match: str, etag: str) -> bool:
    """By weak comparison (RFC 9110, 13.1.2)."""
    tags = {tag.strip().removeprefix("W/") for tag in if_none_match.split(",")}
    return "*" in tags or etag.removeprefix("W/") in tags


def attachment(file_name: str) -> str:
    """A `Content-Disposition` (RFC 6266): the name in UTF-8, after a plain one for older clients."""
    name = re.sub(r"[\x00-\x1f\x7f/\\]", "_", file_name).lstrip(". ")
    plain = re.sub(r"[^A-Za-z0-9._ -]", "_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"


def _weights(header: str) -> dict[str, float]:
    weights = {}
    for item in header.lower().split(","):
        given = re.search(r";\s*q\s*=\s*([01]?\.[0-9]+|[01])", item)
        weights[item.partition(";")[0].strip()] = float(given[1]) if given else 1
    return weights
