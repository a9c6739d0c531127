"""`up` and `service`, as separate processes."""

import json
import os
import signal

from railcap.client import Client
from tests.platforms import brokers_of, figure, gone, railcap, railcap_json


def test_separate_processes_give_the_same_answer_in_one_trace(processes, network, tmp_path):
    shared = {"RAILCAP_BROKER_TOKEN": network.token, "RAILCAP_TRACE_FILE": tmp_path / "spans.jsonl"}
    services = [
        processes.serve("service", name, "--server", network.url, **shared)[0]
        for name in ("registry", "compressor")
    ]
    job = ("capacity", "example:copenhagen", "--rules", "se")
    apart = railcap_json(*job, "--server", network.url, **shared)
    assert apart["sections"]
    assert apart == railcap_json(*job)

    for service in services:
        service.terminate()
        assert service.wait(60) == 0
    spans = [json.loads(span) for span in shared["RAILCAP_TRACE_FILE"].read_text().splitlines()]
    by_id = {span["context"]["span_id"]: span for span in spans}

    def path(span):
        step = f"{span['resource']['attributes']['service.name']}: {span['name']}"
        return (*path(by_id[span["parent_id"]]), step) if span["parent_id"] else (step,)

    assert len({span["context"]["trace_id"] for span in spans}) == 1
    assert set(map(path, spans)) >= {
        (
            "railcap-client: railcap capacity",
            "railcap-client: ask capacity",
            "railcap-compressor: compressor capacity",
            "railcap-compressor: ask sections",
            "railcap-registry: registry sections",
        ),
        (
            "railcap-client: railcap capacity",
            "railcap-client: ask store",
            "railcap-registry: registry store",
            "railcap-compressor: compressor study-changed",
        ),
    }


def test_up_keeps_studies_and_results_and_stops_cleanly(processes, line, tmp_path):
    up = ("up", "--data", tmp_path / "data", "--broker-port", 0)
    platform, url = processes.serve(*up)
    before = railcap_json("capacity", line, "--name", "Køge 2.0", "--server", url)
    second = railcap(*up)
    assert (second.returncode, "already running" in second.stderr) == (1, True)
    (server,) = brokers_of(platform.pid)
    os.killpg(platform.pid, signal.SIGINT)
    assert platform.wait(60) == 0
    assert gone(server)

    _, url = processes.serve(*up, "--service", "registry")
    assert railcap_json("capacity", "stored:Køge 2.0", "--server", url) == before
    uncached = railcap("capacity", line, "--server", url, RAILCAP_SERVICE_WAIT_S=0.2)
    assert (uncached.returncode, "no compressor service answers" in uncached.stderr) == (1, True)


def test_a_client_and_a_service_carry_on_after_up_is_killed_and_started_again(
    processes, line, tmp_path, monkeypatch
):
    monkeypatch.setenv("RAILCAP_ACK_WAIT_S", "4")  # How long a job stays with a service that was killed.
    up = ("up", "--data", tmp_path / "data", "--service", "registry", "--broker-port")
    platform, url = processes.serve(*up, 0)
    processes.serve("service", "compressor", "--server", url)
    with Client(url) as client:
        client.store(line)
        platform.kill()
        platform.wait()
        processes.serve(*up, url.rpartition(":")[2])
        assert figure(client.capacity("line", window="7:00-8:00"), "window")["occupation_s"] == 1800


def test_up_ends_when_its_broker_does(processes, tmp_path):
    platform, _ = processes.serve("up", "--data", tmp_path, "--broker-port", 0, "--service", "registry")
    brokers_of(platform.pid)[0].kill()
    _, errors = platform.communicate(timeout=60)
    assert (platform.returncode, "the broker has stopped" in errors) == (1, True)
