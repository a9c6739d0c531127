"""Requests that hold a user's files: from Python, and as a form that is posted."""

import pytest

from railcap.runtime.service import Service
from railcap_contracts.base import Contract
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import File
from railcap_contracts.study import Source
from tests.gateways import problem, study_path

LATE = b"train,point,arrival,departure\nT0,A,,7:02\nT0,B,7:07,7:07\nT0,C,7:12,\n"


class Join(VersionRequest):
    first: File | None = None
    rest: tuple[File, ...] = ()


class Joined(Contract):
    file: File


JOIN = JobKind("joining", "join", Join, Joined)


async def test_the_client_uploads_the_files_that_a_request_names(network, line):
    service = Service("joining")

    @service.does(JOIN)
    async def join(request, work):
        sources = [await work.source(file) for file in (request.first, *request.rest) if file]
        content = await work.bus.objects.put(b"".join(source.content for source in sources))
        return Joined(file=File(name="+".join(source.name for source in sources), content=content))

    (path := line.parent / "a.txt").write_bytes(b"A")
    async with network.host(follow_events=False), network.host(service), network.client() as client:
        study = await client.store(line)
        joined = await client.ask(JOIN, study, first=path, rest=[Source("b", b"B"), str(path)])
        assert (joined.file.name, await client.fetch(joined.file)) == ("a.txt+b+a.txt", b"ABA")
        assert await client.fetch((await client.ask(JOIN, study, rest=joined.file)).file.content) == b"ABA"
        with pytest.raises(InputError, match=r"missing\.txt: No such file"):
            await client.ask(JOIN, study, first=line / "missing.txt")
        with pytest.raises(InputError, match="first takes the path of one file"):
            await client.ask(JOIN, study, first=[path, path])


def test_the_gateway_takes_files_as_a_form(gateway, line, name):
    (line / "demand.csv").write_text("origin,destination,from,until,passengers\nA,C,7:00,7:00,30\n")
    gateway.store(name, line)

    def post(**body):
        return gateway.http.post(f"{study_path(name)}/passengers", headers={"Prefer": "wait=100"}, **body)

    assert post(files={"realized": ("day.csv", LATE)}).json()["delay_min"] == 30 * 2
    (fault,) = problem(post(files={"realized": ("day.csv", LATE.replace(b"7:12", b"soon"))}), 422)["faults"]
    assert (fault["file"], fault["row"], fault["column"]) == ("day.csv", 4, "arrival")
    for body, words in (
        ({"files": {"other": ("day.csv", LATE)}}, "'other' is not a file called"),
        ({"files": [("realized", ("day.csv", LATE))] * 2}, "takes one file"),
        ({"content": LATE}, "send the file as multipart/form-data"),
    ):
        assert words in problem(post(**body), 422)["detail"]
