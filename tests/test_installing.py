"""Installing as users do. Only the dependencies are borrowed from the environment that runs the tests."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from tests.platforms import ROOT, railcap, railcap_json

PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
SOURCE = ("contracts/railcap_contracts", "services/railcap", "plugins/railcap_plugins")


def run(*command, cwd=None):
    return subprocess.check_output([str(part) for part in command], cwd=cwd, text=True, timeout=300)


def environment(folder, with_railcap):
    """A new environment's Python. A plain path in a .pth file does not bring our editable install along."""
    venv.create(folder, symlinks=True)
    ours = sysconfig.get_path("purelib")
    borrow = f"import site; site.addsitedir({ours!r})" if with_railcap else ours
    (Path(sysconfig.get_path("purelib", vars={"base": folder})) / "borrowed.pth").write_text(borrow)
    return folder / "bin/python"


@pytest.fixture
def repository(tmp_path):
    """The checkout as it is now, committed to a repository of its own."""
    copy = tmp_path / "repository"
    for folder in SOURCE:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    git = [
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message", "Copy"]):
        run(*git, *step, cwd=copy)
    return copy


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_it_runs_outside_the_checkout(tmp_path, repository, origin):
    python = environment(tmp_path / "venv", with_railcap=False)
    requirement = f"git+{repository.as_uri()}"
    if origin == "wheel":
        run(python, *PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, repository)
        (requirement,) = tmp_path.glob("railcap-*.whl")
    run(python, *PIP, "install", *OFFLINE, "--ignore-installed", requirement)
    shutil.rmtree(repository)

    where = "import railcap_contracts.specification as s; print(s.__file__, s.asyncapi()['asyncapi'])"
    assert re.fullmatch(f"{re.escape(str(tmp_path))}/venv/.* 3.0.0\n", run(python, "-c", where, cwd=tmp_path))
    first_run = railcap("demo", command=[python.with_name("railcap")], cwd=tmp_path)
    assert "17 line sections" in first_run.stdout, first_run.stderr
    assert "only the first run takes this long" in first_run.stderr


def test_pip_install_alone_adds_a_country(tmp_path, line):
    python = environment(tmp_path / "venv", with_railcap=True)
    there = {"command": [python, "-m", "railcap"], "cwd": tmp_path}
    assert railcap("capacity", line, "--rules", "ruritania", **there).returncode == 2

    run(python, *PIP, "install", *OFFLINE, ROOT / "plugins/example")
    assert "ruritania" in [plugin["name"] for plugin in railcap_json("plugins", **there)["plugins"]]
    result = railcap_json("capacity", line, "--rules", "ruritania", **there)
    # Cut at the station B, and five trains of 180 s in a peak of half an hour.
    peaks = [row for row in result["sections"] if row["period"] == "peak" and row["trains"]]
    assert [
        (row["from"], row["to"], row["trains"], row["consumption_pct"], row["level"]) for row in peaks
    ] == [
        ("A", "B", 5, 50, "busy"),
        ("B", "C", 5, 50, "busy"),
    ]
    assert result["provenance"]["rules_package"] == "railcap-ruritania 1.0.0"


def test_every_import_is_a_declared_and_pinned_dependency():
    """Borrowing would hide one that is not."""

    def names(requirements):
        return {re.match(r"[\w-]*", each)[0].lower().replace("_", "-") for each in requirements}

    imported = set()
    for path in (path for folder in SOURCE for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    foreign = imported - sys.stdlib_module_names - {Path(folder).name for folder in SOURCE}
    declared = names(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    providers = packages_distributions()
    assert {module for module in foreign if not declared & names(providers[module])} == set()
    assert declared <= names((ROOT / "constraints.txt").read_text().splitlines())
