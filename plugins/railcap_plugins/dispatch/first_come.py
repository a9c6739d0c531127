"""All trains have one rank, so none is held for another that has yet to come."""

from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.hooks import hookimpl


@hookimpl
def railcap_dispatch_rule() -> DispatchRule:
    return DispatchRule(name="first-come", title="The first train that is ready goes first", look_ahead_s=0)
