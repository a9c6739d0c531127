"""Why work can fail other than by bad input, and how any failure travels between processes."""

from typing import ClassVar

from railcap_contracts.base import Contract
from railcap_contracts.faults import Fault, InputError


class RailcapError(Exception):
    """The work was not done, for a cause that the message gives."""

    kind: ClassVar[str] = "internal"


class NotFoundError(RailcapError):
    """No such study, version, job or stored object."""

    kind = "not-found"


class PluginError(RailcapError):
    """A plugin is wrongly made, raised, or returned nonsense. The message names it."""

    kind = "plugin"


class UnavailableError(RailcapError):
    """The broker or a service cannot be reached. Trying again later may help."""

    kind = "unavailable"


class JobCancelledError(RailcapError):
    """Somebody cancelled the job."""

    kind = "cancelled"


_BY_KIND = {error.kind: error for error in (NotFoundError, PluginError, UnavailableError, JobCancelledError)}


class Problem(Contract):
    """A failure, as a message."""

    kind: str
    """`input`, `not-found`, `plugin`, `unavailable`, `cancelled`, or `internal`, as is any other."""
    detail: str
    faults: tuple[Fault, ...] = ()
    """For bad input, everything that must be mended."""

    @classmethod
    def of(cls, error: InputError | RailcapError) -> "Problem":
        if isinstance(error, InputError):
            return cls(kind="input", detail=str(error), faults=tuple(error.faults))
        return cls(kind=error.kind, detail=str(error))

    def error(self) -> InputError | RailcapError:
        if self.kind == "input":
            return InputError(self.faults or self.detail)
        return _BY_KIND.get(self.kind, RailcapError)(self.detail)
