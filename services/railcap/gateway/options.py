"""How a gateway is set up."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    token: str | None = field(repr=False)
    """Demanded of every caller, if set."""
    most_body_bytes: int
    result_wait_s: float
    """How long a request waits for its job before the answer is 202."""
    drain_s: float
