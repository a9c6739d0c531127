"""Loading plugins, and finding the one that does what is asked."""

from __future__ import annotations

import functools
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING

import pluggy

from railcap.runtime.feed_sources import check_feed, check_options, unpacked
from railcap.runtime.plugin_calls import Plugin, PluginDispatcher, PluginRules
from railcap_contracts import hooks
from railcap_contracts.cells import check_cells
from railcap_contracts.demand import DemandFile, Origins
from railcap_contracts.dispatching import Dispatcher, DispatchRule
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.findings import Findings
from railcap_contracts.plugins import PluginInfo
from railcap_contracts.rules import BASE_RULES, Rules, RuleSet
from railcap_contracts.scenario import Scenario
from railcap_contracts.study import Format, ReadOptions, Source, Study
from railcap_contracts.tables import TABLES, Table

if TYPE_CHECKING:
    import pandas as pd

_RULE_HOOKS = {"railcap_cuts_at", "railcap_knock_on", "railcap_level", "railcap_on_time_s"}
_FORMAT_HOOKS = {name for name in vars(hooks) if name.startswith(("railcap_read_", "railcap_write_"))}
_FORMAT_HOOKS.remove("railcap_read_feed")


class Plugins:
    """A set of plugins. Each names a rule set, a dispatching rule, a format, a feed, or several."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        self._plugins: dict[str, Plugin] = {}
        self._listing: list[PluginInfo] = []
        self._rule_sets: dict[str, tuple[RuleSet, Plugin]] = {}
        self._dispatchers: dict[str, PluginDispatcher] = {}
        self._formats: dict[str, Plugin] = {}

    def listing(self) -> tuple[PluginInfo, ...]:
        return tuple(self._listing)

    def register(self, module: object, name: str, package: str = "", package_version: str = "") -> None:
        """Add a plugin, or raise PluginError if it is wrongly made."""
        if name in self._plugins or self._manager.is_registered(module):
            raise PluginError(f"plugin {name} is already registered")
        try:
            plugin = self._validated(module, name)
            rule_set, dispatch_rule, format_, feed = self._declarations(plugin)
        except PluginError:
            self._manager.unregister(name=name)
            raise
        self._plugins[name] = plugin
        if rule_set:
            self._rule_sets[rule_set.name] = rule_set, plugin
        if dispatch_rule:
            self._dispatchers[dispatch_rule.name] = PluginDispatcher(dispatch_rule, plugin)
        if format_:
            self._formats[format_.name] = plugin
        self._listing.append(
            PluginInfo(
                name=name,
                package=package,
                package_version=package_version,
                rule_set=rule_set,
                dispatch_rule=dispatch_rule,
                format=format_,
                feed=feed,
            )
        )

    def load(self, entry: EntryPoint) -> None:
        """Add an installed plugin, or list it as refused."""
        package, version = (entry.dist.name, entry.dist.version) if entry.dist else ("", "")
        try:
            self.register(entry.load(), entry.name, package, version)
        except (Exception, SystemExit) as error:
            failed = f"plugin {entry.name} cannot be imported: {type(error).__name__}: {error}"
            cause = str(error) if isinstance(error, PluginError) else failed
            self._listing.append(
                PluginInfo(name=entry.name, package=package, package_version=version, refused=cause)
            )

    def rules(self, name: str) -> Rules:
        """A rule set, with the base rules behind it."""
        for needed in (name, BASE_RULES):
            if needed not in self._rule_sets:
                known = ", ".join(sorted(self._rule_sets))
                raise self._lacking(Fault(cause=f"there are no rules called {needed!r}; choose from {known}"))
        return PluginRules(*self._rule_sets[name], base=self._rule_sets[BASE_RULES][1])

    def dispatcher(self, name: str) -> Dispatcher:
        if name not in self._dispatchers:
            known = ", ".join(sorted(self._dispatchers))
            raise self._lacking(Fault(cause=f"there is no dispatching rule {name!r}; choose from {known}"))
        return self._dispatchers[name]

    def read_study(self, source: Source, options: ReadOptions) -> Study:
        """What the first format that takes the source reads from it."""
        for plugin in self._readers("railcap_read_study"):
            study: Study | None = plugin.ask("railcap_read_study", Study, source=source, options=options)
            if study is not None:
                for name, table in TABLES.items():
                    _check_layout(getattr(study, name), table, f"a study whose {name}", plugin)
                return study
        known = "; ".join(
            f"{info.format.name} ({info.format.title})" for info in self._listing if info.format
        )
        raise self._lacking(Fault(file=source.name, cause=f"is in no format that railcap reads: {known}"))

    def read_scenario(self, source: Source) -> Scenario:
        """What the first format that takes the source reads from it."""
        for plugin in self._readers("railcap_read_scenario"):
            scenario: Scenario | None = plugin.ask("railcap_read_scenario", Scenario, source=source)
            if scenario is not None:
                return scenario
        raise self._lacking(Fault(file=source.name, cause="is not a scenario; give a .toml file of changes"))

    def read_table(self, source: Source, table: Table) -> pd.DataFrame:
        """One table, with its row numbers as the index. Each cell is checked on its own."""
        import pandas as pd

        for plugin in self._readers("railcap_read_table"):
            frame: pd.DataFrame | None = plugin.ask(
                "railcap_read_table", pd.DataFrame, source=source, table=table
            )
            if frame is not None:
                _check_layout(frame, table, f"a frame of {table.name} that", plugin)
                findings = Findings()
                check_cells(frame, table, source.name, findings)
                findings.raise_faults()
                return frame
        raise self._lacking(Fault(file=source.name, cause="is in no format that railcap reads a table from"))

    def read_demand(self, source: Source, sheet: str | None, origins: Origins | None) -> DemandFile:
        """What the first format that takes the source reads from it."""
        asked = {"source": source, "sheet": sheet, "origins": origins}
        for plugin in self._readers("railcap_read_demand"):
            demand: DemandFile | None = plugin.ask("railcap_read_demand", DemandFile, **asked)
            if demand is not None:
                return demand
        raise self._lacking(Fault(file=source.name, cause="is in no format that railcap reads demand from"))

    def read_feed(self, source: Source, options: FeedOptions) -> Feed:
        """What the first feed that takes the source reads from it. The source may be gzipped."""
        check_options(options)
        source = unpacked(source)
        for plugin in self._readers("railcap_read_feed"):
            feed: Feed | None = plugin.ask("railcap_read_feed", Feed, source=source, options=options)
            if feed is not None:
                check_feed(feed, plugin)
                return feed
        known = "; ".join(f"{info.feed.name} ({info.feed.title})" for info in self._listing if info.feed)
        raise self._lacking(Fault(file=source.name, cause=f"is no feed that railcap reads: {known}"))

    def write_table(self, frame: pd.DataFrame, table: Table, format_name: str = "study") -> bytes:
        """One table as a file. In railcap's own format that is CSV."""
        content: bytes | None = None
        if plugin := self._formats.get(format_name):
            content = plugin.ask(
                "railcap_write_table", bytes, frame=frame, table=table, format_name=format_name
            )
        if content is None:
            raise self._lacking(Fault(cause=f"no plugin writes a table in the format {format_name!r}"))
        return content

    def write_study(self, study: Study, format_name: str) -> dict[str, bytes]:
        """A study as files by name."""
        files: dict[str, bytes] | None = None
        if plugin := self._formats.get(format_name):
            files = plugin.ask("railcap_write_study", dict, study=study, format_name=format_name)
        if plugin is None or files is None:
            raise self._lacking(Fault(cause=f"no plugin writes the format {format_name!r}"))
        if not all(_is_file_name(name) and isinstance(content, bytes) for name, content in files.items()):
            raise plugin.blame("returned something other than bytes by plain file name")
        return files

    def _readers(self, hook: str) -> list[Plugin]:
        """The last to be registered is asked first."""
        return [plugin for plugin in reversed(self._plugins.values()) if hook in plugin.impls]

    def _lacking(self, fault: Fault) -> InputError:
        """A refused plugin may be the very one that was wanted, so name those too."""
        return InputError([fault, *(Fault(cause=info.refused) for info in self._listing if info.refused)])

    def _validated(self, module: object, name: str) -> Plugin:
        try:
            self._manager.register(module, name)
            self._manager.check_pending()
        except pluggy.PluginValidationError as error:
            raise PluginError(f"plugin {name} is refused: {' '.join(str(error).split())}") from error
        callers = self._manager.get_hookcallers(module) or []
        impls = {c.name: impl for c in callers for impl in c.get_hookimpls() if impl.plugin is module}
        if any(impl.wrapper or impl.hookwrapper for impl in impls.values()):
            raise PluginError(f"plugin {name} is refused: it wraps a hook, but each plugin is asked alone")
        return Plugin(name, impls)

    def _declarations(
        self, plugin: Plugin
    ) -> tuple[RuleSet | None, DispatchRule | None, Format | None, Format | None]:
        rule_set: RuleSet | None = plugin.ask("railcap_rule_set", RuleSet)
        dispatch: DispatchRule | None = plugin.ask("railcap_dispatch_rule", DispatchRule)
        format_: Format | None = plugin.ask("railcap_format", Format)
        feed: Format | None = plugin.ask("railcap_feed", Format)
        feeds = {info.feed.name for info in self._listing if info.feed}
        own_levels = rule_set and rule_set.levels != RuleSet.model_fields["levels"].default
        for wrong, cause in (
            (
                not (rule_set or dispatch or format_ or feed),
                "it names no rule set, dispatching rule, format or feed",
            ),
            (
                not dispatch and "railcap_rank" in plugin.impls,
                "it ranks trains but names no dispatching rule",
            ),
            (not rule_set and _RULE_HOOKS & plugin.impls.keys(), "it has rules but names no rule set"),
            (not format_ and _FORMAT_HOOKS & plugin.impls.keys(), "it reads or writes but names no format"),
            (
                own_levels and "railcap_level" not in plugin.impls,
                "it has its own levels but no railcap_level",
            ),
            (rule_set and rule_set.name in self._rule_sets, "another plugin has a rule set of that name"),
            (
                dispatch and dispatch.name in self._dispatchers,
                "another plugin has a dispatching rule of that name",
            ),
            (format_ and format_.name in self._formats, "another plugin has a format of that name"),
            (not feed and "railcap_read_feed" in plugin.impls, "it reads a feed but names none"),
            (feed and feed.name in feeds, "another plugin has a feed of that name"),
        ):
            if wrong:
                raise plugin.blame(f"is refused: {cause}")
        return rule_set, dispatch, format_, feed


def _check_layout(frame: object, table: Table, what: str, plugin: Plugin) -> None:
    if list(getattr(frame, "columns", ())) != [column.name for column in table.columns]:
        raise plugin.blame(f"returned {what} lacks that table's columns; build it with Table.frame")


def _is_file_name(name: object) -> bool:
    return isinstance(name, str) and name.strip(".") != "" and not set(name) & set("/\\:\0")


@functools.cache
def load_plugins() -> Plugins:
    """Every installed plugin. Ours come first, so they keep their names and are the last asked to read."""
    plugins = Plugins()
    found = entry_points(group=hooks.PROJECT)
    for entry in sorted(found, key=lambda e: (not e.module.startswith("railcap_plugins."), e.name)):
        plugins.load(entry)
    return plugins
