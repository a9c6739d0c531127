"""The hooks that a plugin in the `railcap` entry point group can implement."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    import pandas as pd

    from railcap_contracts.demand import DemandFile, Origins
    from railcap_contracts.dispatching import DispatchRule
    from railcap_contracts.feeds import Feed, FeedOptions
    from railcap_contracts.rules import KnockOn, Load, PointFacts, RuleSet, Traffic, TrainFacts
    from railcap_contracts.scenario import Scenario
    from railcap_contracts.study import Format, ReadOptions, Source, Study
    from railcap_contracts.tables import Table

PROJECT = "railcap"
hookimpl = pluggy.HookimplMarker(PROJECT)
_hookspec = pluggy.HookspecMarker(PROJECT)


@_hookspec
def railcap_rule_set() -> RuleSet | None:
    """Name this plugin's rule set."""


@_hookspec(firstresult=True)
def railcap_cuts_at(point: PointFacts) -> bool | None:
    """Say whether line sections end at this point, or None to leave it to the base rules."""


@_hookspec(firstresult=True)
def railcap_knock_on(traffic: Traffic) -> KnockOn | None:
    """Estimate a period's knock-on delay and say how much is permitted, if the rule set has `knock_on`."""


@_hookspec(firstresult=True)
def railcap_level(load: Load) -> str | None:
    """Give a consumption one of the rule set's levels, or None to leave it to the base rules."""


@_hookspec(firstresult=True)
def railcap_on_time_s(train: TrainFacts) -> int | None:
    """Give the greatest delay with which this train is on time, or None to leave it to the base rules."""


@_hookspec
def railcap_dispatch_rule() -> DispatchRule | None:
    """Name this plugin's dispatching rule."""


@_hookspec(firstresult=True)
def railcap_rank(train: TrainFacts, delay_s: int) -> float | None:
    """Rank a train that is so late. The lower goes first; without this hook all trains rank alike."""


@_hookspec
def railcap_format() -> Format | None:
    """Name this plugin's file format."""


@_hookspec(firstresult=True)
def railcap_read_study(source: Source, options: ReadOptions) -> Study | None:
    """Read a source, return None if it is in another format, or raise InputError with its faults."""


@_hookspec(firstresult=True)
def railcap_write_study(study: Study, format_name: str) -> dict[str, bytes] | None:
    """Write a study as files by name, or return None if the format is another plugin's."""


@_hookspec(firstresult=True)
def railcap_read_scenario(source: Source) -> Scenario | None:
    """Read a scenario, return None if it is in another format, or raise InputError with its faults."""


@_hookspec(firstresult=True)
def railcap_read_table(source: Source, table: Table) -> pd.DataFrame | None:
    """Read one table, such as a realized timetable, return None for another format, or raise InputError."""


@_hookspec(firstresult=True)
def railcap_write_table(frame: pd.DataFrame, table: Table, format_name: str) -> bytes | None:
    """Write one table as a file, or return None if the format is another plugin's."""


@_hookspec(firstresult=True)
def railcap_read_demand(source: Source, sheet: str | None, origins: Origins | None) -> DemandFile | None:
    """Read demand as rows or a matrix, return None if it is in another format, or raise InputError."""


@_hookspec
def railcap_feed() -> Format | None:
    """Name this plugin's feed of running trains."""


@_hookspec(firstresult=True)
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    """Read a feed's messages, return None for another format, or raise InputError if none can be read."""
