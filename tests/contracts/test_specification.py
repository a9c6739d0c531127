import functools
import json
import re
import subprocess
import sys

import jsonschema
import pytest
from asyncapi3 import AsyncAPI3
from pydantic import ValidationError

from railcap_contracts.messages import EVENTS
from railcap_contracts.specification import asyncapi, schema_files
from tests.platforms import ROOT, first


def test_the_generated_files_are_fresh():
    committed = {path.name: path.read_text() for path in (ROOT / "contracts/schema").iterdir()}
    assert committed == schema_files(), "run: python -m railcap_contracts.specification contracts/schema"


def test_the_document_is_asyncapi_3():
    """By an independent model of the specification, whose schemas are a superset of JSON Schema draft 7."""
    document = asyncapi()
    AsyncAPI3.model_validate(document)
    for schema in document["components"]["schemas"].values():
        jsonschema.Draft7Validator.check_schema(schema)
    document["operations"]["store"]["action"] = "publish"
    with pytest.raises(ValidationError, match="action"):
        AsyncAPI3.model_validate(document)


def test_references_and_address_parameters_resolve():
    document = asyncapi()
    for path in re.findall(r'"\$ref": "#/([^"]+)"', json.dumps(document)):
        assert functools.reduce(dict.get, path.split("/"), document), path
    for channel in document["channels"].values():
        assert set(re.findall(r"{(\w+)}", channel["address"] or "")) == set(channel.get("parameters", ()))


def test_the_contracts_are_light_to_import():
    check = "import sys, railcap_contracts.specification; print({'pandas', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"


async def test_what_travels_is_what_the_document_says(network, line):
    document = asyncapi()
    async with network.bus() as bus, network.host(), network.client() as client:
        tap = await bus.connection.subscribe("railcap.v1.>")
        await bus.connection.flush()
        study = await client.store(line, name="Køge 2.0")
        await first(1, client.events(kind="stated"))
        await client.export(study)
        await client.explain(study, "A", "C")
        statement = await client.capacity(study)
        await bus.connection.flush()
        seen = [await tap.next_msg() for _ in range(tap.pending_msgs)]

    kinds = set()
    for message in (message for message in seen if ".ping." not in message.subject):
        kinds.add(kind := message.headers["ce-type"].removeprefix("railcap.v1."))
        assert message.subject == document["channels"][kind]["address"].format(study="K_C3_B8ge_202_2E0")
        described = document["components"]["messages"][kind]
        jsonschema.validate(json.loads(message.data), document | described["payload"])
        jsonschema.validate(message.headers, document | described["headers"])
    jobs = {"store", "export", "sections", "capacity", "explain", "utilization"}
    assert kinds == jobs | {event.kind for event in EVENTS}
    jsonschema.validate(
        statement.model_dump(mode="json"), json.loads(schema_files()["Statement.schema.json"])
    )
