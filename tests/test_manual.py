"""The manual's commands on the example run as they are printed."""

import re
import shlex

import pytest

from tests.platforms import ROOT, railcap

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = dict.fromkeys(
    command
    for page in PAGES
    for command in re.findall(r"^railcap (\w+ example:copenhagen.*)$", page.read_text(), re.MULTILINE)
    if not re.search("--server|--report|--out|ruritania", command)
)


def test_the_manual_shows_each_analysis():
    shown = {command.split()[0] for command in COMMANDS}
    assert shown >= {
        "utilization",
        "stations",
        "orders",
        "paths",
        "saturation",
        "compare",
        "closure",
        "running",
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs(command, gateway):
    done = railcap(*shlex.split(command, comments=True), "--server", gateway.broker, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    assert re.search(r"Study copenhagen.* version \w{16}", " ".join(done.stdout.split()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target
