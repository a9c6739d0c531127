"""The gateway of a real `railcap up`: serving stored statements, and many event subscribers at once."""

import argparse
import asyncio
import gzip
import http.client
import json
import os
import platform
import re
import statistics
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from websockets.asyncio.client import connect

sys.path.insert(0, str(Path(__file__).parents[2]))
from railcap.runtime import tokens
from railcap.runtime.bus import open_bus
from railcap.runtime.settings import Settings
from railcap_contracts.jobs import Job
from railcap_contracts.messages import JobChanged
from tests.platforms import Processes

SNCF_DAY = "2019-09-17"
MOST_P95_MS = 50
DELIVERY_LIMIT_S = 120
TIMES = f"{'median':>11}{'95 %':>11}{'most':>11}"


def percentiles_ms(times_s):
    cuts = statistics.quantiles(times_s, n=100, method="inclusive")
    return 1000 * cuts[49], 1000 * cuts[94], 1000 * max(times_s)


def ask(connection, method, path, body=None, **headers):
    connection.request(method, path, body, {"Prefer": "wait=300"} | headers)
    answer = connection.getresponse()
    content = answer.read()
    if answer.status not in (200, 201):
        sys.exit(f"{method} {path}: {answer.status} {content[:500]}")
    return content


def serve_statements(address, studies, requests):
    """From sending the request to holding the last byte, one request after another. True if quick enough."""
    connection, held = http.client.HTTPConnection(address), True
    print(f"{'Stored statement':24}{'size':>10}{TIMES}")
    for name, (query, body) in studies.items():
        ask(connection, "PUT", f"/api/v1/studies/{name}?{query}", body)
        path = f"/api/v1/studies/{name}/capacity"
        statement = ask(connection, "GET", path)
        assert json.loads(statement)["sections"]
        time.sleep(1)  # The compressor is still announcing it.
        for encoding, unpack in {"identity": bytes, "gzip": gzip.decompress}.items():
            times_s = []
            for _ in range(requests):
                start = time.perf_counter()
                content = ask(connection, "GET", path, **{"Accept-Encoding": encoding})
                times_s.append(time.perf_counter() - start)
            assert unpack(content) == statement
            figures = percentiles_ms(times_s)
            held &= figures[1] < MOST_P95_MS
            row = "".join(f"{figure:8.1f} ms" for figure in figures)
            print(f"{f'{name}, {encoding}':24}{len(content) / 1000:7.0f} kB{row}", flush=True)
    return held


async def server_sent(address, query, ready, take):
    reader, writer = await asyncio.open_connection(*address.split(":"))
    try:
        # HTTP/1.0, so that the body comes without chunks.
        writer.write(f"GET /api/v1/events?{query} HTTP/1.0\r\nHost: {address}\r\n\r\n".encode())
        await reader.readuntil(b"\nid: ")
        ready.release()
        rest = b""
        while received := await reader.read(2**16):
            whole, _, rest = (rest + received).rpartition(b"\n")
            if take(whole):
                return
    finally:
        writer.close()


async def websocket(address, query, ready, take):
    async with connect(f"ws://{address}/api/v1/events/ws?{query}", proxy=None) as stream:
        ready.release()
        async for message in stream:
            if take(message.encode()):
                return


async def fan_out(address, broker, subscribe, subscribers, count, each_s):
    """True if each subscriber got each event once and in order. Delay counts from before publishing."""
    study, ready = f"{subscribe.__name__}-{count}-{each_s}", asyncio.Semaphore(0)
    sent, delays_s, received = [], [], [[] for _ in range(subscribers)]

    def taker(numbers):
        def take(text):
            now, found = time.perf_counter(), [int(n) for n in re.findall(rb'"done":(\d+)', text)]
            numbers.extend(found)
            delays_s.extend(now - sent[number] for number in found)
            return count - 1 in found

        return take

    async with open_bus(broker, tokens.find(broker, Settings()), "benchmark", Settings()) as bus:
        followers = [
            asyncio.create_task(subscribe(address, f"study={study}", ready, taker(each))) for each in received
        ]
        for _ in followers:
            await asyncio.wait_for(ready.acquire(), DELIVERY_LIMIT_S)
        await asyncio.sleep(0.5)
        now, start = datetime.now(UTC), time.perf_counter()
        job = Job(id="j", service="s", kind="k", study=study, request={}, submitted=now, updated=now)
        for number in range(count):
            await asyncio.sleep(start + number / each_s - time.perf_counter() if each_s else 0)
            event = JobChanged(study=study, job=job.model_copy(update={"done": number, "status": "done"}))
            sent.append(time.perf_counter())
            await bus.announce(event)
        await asyncio.wait(followers, timeout=DELIVERY_LIMIT_S)
    rate = len(delays_s) / (time.perf_counter() - start)
    whole = sum(numbers == list(range(count)) for numbers in received)
    title = f"{subscribe.__name__.replace('_', '-')}, {f'{each_s}/s' if each_s else 'flat out'}"
    row = "".join(f"{figure:8.0f} ms" for figure in percentiles_ms(delays_s))
    print(
        f"{title:24}{count:7}{whole:10}{subscribers * count - len(delays_s):9}{rate:10.0f}/s{row}", flush=True
    )
    return whole == subscribers


def main():
    parser = argparse.ArgumentParser(prog="./run bench gateway", description=__doc__)
    parser.add_argument("--sncf", type=Path, metavar="FEED.zip", help="the SNCF TER feed of autumn 2019")
    parser.add_argument("--requests", type=int, default=500)
    parser.add_argument("--subscribers", type=int, default=200)
    options = parser.parse_args()
    studies = {"copenhagen": ("example=copenhagen", None)}
    if options.sncf:
        studies["SNCF"] = (f"date={SNCF_DAY}", options.sncf.read_bytes())
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as data, Processes() as processes:
        arguments = ("--data", data, "--host", "127.0.0.1", "--port", 0, "--broker-port", 0)
        up = processes.start("up", *arguments, RAILCAP_TOKEN="")
        url, broker = re.findall(r"\w+://\S+", up.stdout.readline() or sys.exit(up.stderr.read()))
        address = urlsplit(url).netloc
        held = serve_statements(address, studies, options.requests)
        heads = f"{'events':>7}{'got all':>10}{'dropped':>9}{'delivered':>12}{TIMES}"
        print(f"\n{f'{options.subscribers} subscribers':24}{heads}")
        before = psutil.Process(up.pid).memory_info().rss
        for subscribe in (server_sent, websocket):
            for count, each_s in ((100, 20), (1000, None)):
                held &= asyncio.run(fan_out(address, broker, subscribe, options.subscribers, count, each_s))
        grown = psutil.Process(up.pid).memory_info().rss - before
        print(f"The platform's memory changed by {grown / 1e6:+.0f} MB")
        up.terminate()
        up.wait(60)
    sys.exit(0 if held else f"missed: no event dropped, and 95 % of statements within {MOST_P95_MS} ms")


if __name__ == "__main__":
    main()
