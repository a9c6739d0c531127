"""What a dispatching rule says about itself, and how the services use one."""

from typing import Annotated, Protocol

from pydantic import Field, field_validator

from railcap_contracts.base import Contract
from railcap_contracts.clock import DAY_S
from railcap_contracts.rules import TrainFacts

DEFAULT_DISPATCH = "priority"


class DispatchRule(Contract):
    """A dispatching rule's name and constants."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_-]*$")
    title: str
    version: str = "1"
    """Change it whenever the rule changes: results are cached by it."""
    keeps_order: bool = False
    """Trains take every track in their planned order, whatever their ranks."""
    look_ahead_s: int = Field(default=900, ge=0, le=DAY_S)
    """A train is held for one of a better rank that is due within this time."""
    delay_steps_s: tuple[Annotated[int, Field(gt=0, le=DAY_S)], ...] = Field(default=(), max_length=16)
    """A train's rank is asked for no delay and for each of these, and holds from there to the next."""

    @field_validator("delay_steps_s")
    @classmethod
    def _rising(cls, steps_s: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(steps_s)))


class Dispatcher(Protocol):
    """A dispatching rule as the services use it."""

    @property
    def rule(self) -> DispatchRule: ...

    def rank(self, train: TrainFacts, delay_s: int) -> float:
        """The lower goes first. Of two with one rank, the first to come is served first."""
