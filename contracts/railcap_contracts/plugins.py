"""What is known of an installed plugin."""

from railcap_contracts.base import Contract
from railcap_contracts.dispatching import DispatchRule
from railcap_contracts.rules import RuleSet
from railcap_contracts.study import Format


class PluginInfo(Contract):
    """A plugin, and what it adds."""

    name: str
    """Its entry point."""
    package: str = ""
    package_version: str = ""
    rule_set: RuleSet | None = None
    dispatch_rule: DispatchRule | None = None
    format: Format | None = None
    feed: Format | None = None
    refused: str | None = None
    """Why it cannot be used."""
