import os
import re
import socket
import sys
from importlib.metadata import version

import pytest

from railcap.client import AsyncClient, Client, InputError
from railcap.sources import gather_sources
from railcap_contracts.errors import NotFoundError, UnavailableError
from tests.platforms import ROOT, brokers_of, figure, railcap, write_line


async def test_the_blocking_client_works_inside_a_running_loop_as_in_a_notebook(line):
    with Client() as client:
        statement = client.capacity(client.store(line), rules="dk", window="7:00-8:00")
    assert figure(statement, "window")["occupation_s"] == 1800
    origin = statement.provenance
    assert (origin.study, origin.rules.name, origin.railcap_version) == ("line", "dk", version("railcap"))
    assert origin.parameters == {"rules": "dk", "window": {"start_s": 25200, "end_s": 28800}}
    assert not brokers_of(os.getpid())
    with pytest.raises(UnavailableError, match="closed"):
        client.studies()


def test_results_turn_into_frames(line):
    with Client() as client:
        study = client.store(line)
        statement, explanation = client.capacity(study), client.explain(study, "Aby", "Cel")
        sections = client.sections(study).frame()
    assert statement.frame().set_index(["from", "period"]).loc[("A", "peak"), "consumption_pct"] == 50
    assert statement.frame("conflicts").empty
    assert "shortfall_s" in statement.frame("conflicts")
    assert explanation.frame()["adds_s"].sum() == 1800
    assert sections[["from_name", "to_name", "length_km"]].to_numpy().tolist() == [["Aby", "Cel", 10]]
    with pytest.raises(KeyError, match="choose from sections, "):
        statement.frame("trains")


async def test_a_private_platform_computes_only_what_is_asked(line):
    async with AsyncClient() as client:
        await client.capacity(await client.store(line), rules="se")
        jobs = await client.jobs.all()
    assert [(job.kind, job.request.get("rules")) for job in jobs] == [
        ("sections", "se"),
        ("capacity", "se"),
        ("store", None),
    ]


def test_mistakes_are_typed_errors_and_the_client_goes_on(line):
    with Client() as client:
        with pytest.raises(InputError, match="date 'Tuesday'"):
            client.store(line, date="Tuesday")
        with pytest.raises(InputError, match="example:copenhagen"):
            client.store("example:../cli")
        with pytest.raises(NotFoundError, match="no study 'line'"):
            client.capacity("line")
        assert client.store(line).trains == 10


def test_an_absent_server_is_named_without_its_secret():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(UnavailableError, match=f"at nats://{address}") as failure:
            Client(f"nats://secret@{address}")
    assert "secret" not in str(failure.value)


def test_equal_folders_are_sent_as_equal_bytes(tmp_path):
    one, other = write_line(tmp_path / "one"), write_line(tmp_path / "other")
    os.utime(other / "links.csv", (0, 0))
    for litter in (".hidden", "~$links.csv", "links.csv.bak"):
        (other / litter).write_text("x")
    sources = gather_sources([one, other])
    assert [source.name for source in sources] == ["one", "other"]
    assert sources[0].content == sources[1].content


def test_files_of_one_name_are_told_apart(tmp_path):
    paths = [write_line(tmp_path / folder) / "links.csv" for folder in "ab"]
    assert [source.name for source in gather_sources(paths)] == ["a/links.csv", "b/links.csv"]


def test_the_examples_in_the_manual_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert examples
    for example in examples:
        done = railcap(command=[sys.executable, "-c", example], cwd=tmp_path)
        assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr
