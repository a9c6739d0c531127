"""The short outputs: an import, the line sections and the plugins."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from railcap.cli.printing import Page, count, fixed, number, wrapping
from railcap_contracts.plugins import PluginInfo
from railcap_contracts.results import SectionList, StudyVersion


def print_import(study: StudyVersion, folder: Path, files: Sequence[str]) -> None:
    page = Page()
    day = f" on {study.date:%A} {study.date}" if study.date else ""
    counts = f"{count(study.points, 'point')}, {count(study.links, 'link')}, {count(study.trains, 'train')}"
    page.line(f"{study.title or study.study}: {counts}{day}", "bold")
    page.line(f"Written to {folder}: {', '.join(files)}")
    page.items("Notes", study.notes)
    page.line()
    page.line("A row's `assumed` column names its guessed values. Correct them, then run:")
    page.line(f"  railcap capacity {shlex.quote(str(folder))}")


def print_sections(found: SectionList, frozen_in: Path | None) -> None:
    page, rules = Page(), found.provenance.rules
    page.line(f"{count(len(found.sections), 'line section')}; rules {rules.name} ({rules.title})", "bold")
    page.line()
    page.table(
        [wrapping("From"), wrapping("To"), number("km"), number("Points"), fixed("")],
        [
            (
                section.from_name,
                section.to_name,
                f"{section.length_km:.1f}",
                str(len(section.points)),
                ", ".join(["one way"] * section.one_way + ["given"] * section.given),
            )
            for section in found.sections
        ],
    )
    if frozen_in:
        page.line()
        page.line(f"Frozen in {frozen_in}.")
    page.provenance(found.provenance)


def print_plugins(plugins: Sequence[PluginInfo]) -> None:
    page = Page()
    page.line("Rule sets", "bold")
    page.table(
        [
            fixed("Name"),
            wrapping("Title"),
            number("Version"),
            number("Peak"),
            wrapping("Levels"),
            wrapping("From"),
        ],
        [
            (
                rules.name,
                rules.title,
                rules.version,
                f"{rules.peak_s // 60} min",
                ", ".join(rules.levels),
                _origin(p),
            )
            for p in plugins
            if (rules := p.rule_set)
        ],
    )
    page.heading("Dispatching rules")
    page.table(
        [fixed("Name"), wrapping("Title"), number("Version"), number("Look-ahead"), wrapping("From")],
        [
            (rule.name, rule.title, rule.version, f"{rule.look_ahead_s} s", _origin(p))
            for p in plugins
            if (rule := p.dispatch_rule)
        ],
    )
    page.heading("Formats")
    page.table(
        [fixed("Name"), wrapping("Title"), wrapping("From")],
        [(p.format.name, p.format.title, _origin(p)) for p in plugins if p.format],
    )
    page.heading("Feeds")
    page.table(
        [fixed("Name"), wrapping("Title"), wrapping("From")],
        [(p.feed.name, p.feed.title, _origin(p)) for p in plugins if p.feed],
    )
    page.items("Refused", [f"{p.refused} ({_origin(p)})" for p in plugins if p.refused])


def _origin(plugin: PluginInfo) -> str:
    return f"{plugin.package} {plugin.package_version}"
