"""No dispatching: a late train holds up all that are planned behind it."""

from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.hooks import hookimpl


@hookimpl
def railcap_dispatch_rule() -> DispatchRule:
    title = "Trains keep their planned order"
    return DispatchRule(name="fixed-order", title=title, keeps_order=True, look_ahead_s=0)
