"""Jobs that take long, fail or are cancelled, by way of a rule plugin that the test holds up."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from railcap.gateway.results import FAILURE_STANDS
from railcap.runtime.plugins import Plugins
from railcap_plugins.formats import study
from railcap_plugins.rules import uic
from tests.gateways import problem
from tests.platforms import figure, wait_until
from tests.runtime.test_plugins import rules

CAPACITY = "/api/v1/studies/line/capacity?rules=mine"
AT_ONCE = {"Prefer": "respond-async"}


@pytest.fixture
def held(network, loop, alone, line):
    hold = SimpleNamespace(release=threading.Event(), error=None)

    def level(load):
        hold.release.wait(120)
        if hold.error:
            raise hold.error

    plugins = Plugins()
    for name, plugin in {"uic": uic, "study": study, "mine": rules(level=level)}.items():
        plugins.register(plugin, name)
    loop.enter(network.host(plugins=plugins, follow_events=False))
    alone.store("line", line)
    yield hold
    hold.release.set()


def test_equal_requests_share_a_job_and_get_202_until_it_is_done(alone, held):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: alone.http.get(CAPACITY, headers={"Prefer": "wait=1"}), range(8)))
    assert {(a.status_code, a.headers["retry-after"]) for a in answers} == {(202, "1")}
    (job,) = {answer.headers["location"] for answer in answers}
    assert job == f"/api/v1/jobs/{answers[0].json()['id']}"
    assert alone.http.get(f"{job}/result", headers=AT_ONCE).status_code == 202

    held.release.set()
    statement = alone.http.get(CAPACITY, headers={"Prefer": "wait=100"}).json()
    assert figure(statement)["occupation_s"] == 1800
    assert alone.http.get(f"{job}/result").json() == statement
    listed = alone.http.get("/api/v1/jobs", params={"study": "line"}).json()["jobs"]
    assert [(j["kind"], j["status"], j["run"]) for j in listed] == [
        (kind, "done", 1) for kind in ("sections", "capacity", "store")
    ]
    assert alone.http.get("/api/v1/jobs", params={"limit": 1}).json()["jobs"] == listed[:1]
    assert alone.http.get("/api/v1/jobs", params={"study": "other"}).json() == {"jobs": []}
    assert alone.http.delete(job).json()["status"] == "done"


def test_a_failure_is_told_however_late_one_comes_back_and_then_tried_afresh(alone, held):
    job = alone.http.get(CAPACITY, headers=AT_ONCE).headers["location"]
    held.error = ValueError("no level today")
    held.release.set()
    wait_until(lambda: alone.http.get(job).json()["status"] == "failed")
    time.sleep(FAILURE_STANDS.total_seconds())
    failure = problem(alone.http.get(CAPACITY, headers=AT_ONCE), 500)
    assert (failure["kind"], "no level today" in failure["detail"]) == ("plugin", True)
    assert problem(alone.http.get(f"{job}/result"), 500) == failure

    held.error = None
    assert alone.result("line", rules="mine").status_code == 200


def test_those_who_poll_a_cancelled_job_do_not_start_it_again(alone, held):
    job = alone.http.get(CAPACITY, headers=AT_ONCE).headers["location"]
    assert alone.http.delete(job).json()["status"] == "cancelled"
    for path in (CAPACITY, CAPACITY, f"{job}/result"):
        assert problem(alone.http.get(path), 409)["kind"] == "cancelled"
    assert alone.http.get(job).json()["run"] == 1


def test_a_missing_service_is_named(alone, line):
    answer = alone.put("line", line)
    assert "no registry service answers" in problem(answer, 503)["detail"]
    assert int(answer.headers["retry-after"]) > 0
    assert alone.http.get("/readyz").status_code == 200
