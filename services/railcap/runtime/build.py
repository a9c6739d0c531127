"""The build of a service, by which its results are cached."""

import functools
import hashlib
import importlib.util
from collections.abc import Iterable
from pathlib import Path

from railcap_contracts.plugins import PluginInfo

_PACKAGES = ("railcap", "railcap_contracts", "railcap_plugins")


def build_of(plugins: Iterable[PluginInfo]) -> str:
    described = "".join(plugin.model_dump_json() for plugin in plugins)
    return hashlib.sha256((_own_source() + described).encode()).hexdigest()[:16]


@functools.cache
def _own_source() -> str:
    """Not the version number: a checkout changes without it, and old results would be served as new."""
    specs = filter(None, map(importlib.util.find_spec, _PACKAGES))
    return source_hash(Path(folder) for spec in specs for folder in spec.submodule_search_locations or ())


def source_hash(folders: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*.py"), key=str):
            digest.update(path.read_bytes())
    return digest.hexdigest()
