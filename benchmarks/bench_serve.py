"""A decision beside a bare route that only stores the row, and the cost of the index behind it.

Arguments name the sizes to run, as in `bench_serve.py 100000`.
"""

import json
import re
import shutil
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

import duckdb

from group_inputs import check_same_groups, orders
from harness import COVEY, WORK, Report, fresh_workspace, generated, measure

SIZES = (1_000_000, 10_000_000)
WARM_UP, ALONE, TOGETHER, JOINS = 50, 4_000, 4_000, 400
CLIENTS, TURNS, GIANT = 16, 4, 100_000
OPTIONS = [
    *("--from", "orders", "--id", "order_id", "--time", "placed"),
    *("--key", "card", "--key", "email", "--key", "device", "--key", "ip"),
    *("--within", "ip=30m", "--expire", "device=100d", "--measure", "spent=sum(amount)"),
    *("--halt", "card_count >= 5", "--review", "spent > 1000"),
]


class Timing(NamedTuple):
    seconds: list[float]
    elapsed: float

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def tail(self) -> float:
        return statistics.quantiles(self.seconds, n=100)[98]

    @property
    def rate(self) -> float:
        return len(self.seconds) / self.elapsed

    def cells(self) -> list[str]:
        times = (self.median, self.tail, max(self.seconds))
        return [*(f"{1000 * time:.1f} ms" for time in times), f"{self.rate:.0f}"]


def timed_orders(count: int, start: int, size: int) -> duckdb.DuckDBPyRelation:
    """Orders at the pace at which `size` of them fill a year. The first 100,000 are one ring."""
    is_giant = f"order_id < {GIANT}"
    return duckdb.sql(
        f"""
        select
            * replace (
                case when {is_giant} then 'card-giant' else card end as card,
                case when {is_giant} then 'giant-' || email else email end as email,
                case when {is_giant} then 'giant-' || device else device end as device
            ),
            timestamp '2025-01-01' + to_seconds(order_id * 365 * 86400 // {size}) as placed,
            (hash(order_id) % 20000) / 100 as amount
        from '{orders(count, start, size)}'
        """
    )


@contextmanager
def serving(*command: object) -> Iterator[int]:
    with subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())[1])
        finally:
            server.terminate()


def get(port: int, path: str) -> tuple[int, str]:
    with closing(HTTPConnection("127.0.0.1", port, timeout=600)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read().decode()


def send(port: int, bodies: Iterator[bytes]) -> list[float]:
    """One client, which sends its next order once the last is answered."""
    seconds = []
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        for body in bodies:
            start = time.perf_counter()
            connection.request("POST", "/api/fraud/rows", body)
            answer = json.load(connection.getresponse())
            seconds.append(time.perf_counter() - start)
            if not answer.get("is_new"):
                raise SystemExit(f"an order was not stored: {answer}")
    return seconds


def load(port: int, sent: list[dict[str, object]], clients: int) -> Timing:
    line = iter([json.dumps(order, default=str).encode() for order in sent])
    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        seconds = [s for own in pool.map(send, [port] * clients, [line] * clients) for s in own]
    return Timing(seconds, time.perf_counter() - start)


def compare(ports: tuple[int, int], sent: list[dict[str, object]], clients: int) -> list[Timing]:
    """Covey and the bare route take turns. A read starts a fold early in each of Covey's turns, and
    another lets the last fold end before the bare route's turn.
    """
    found, share = [Timing([], 0), Timing([], 0)], len(sent) // TURNS
    read = partial(get, ports[0], "/api/fraud/current_id?group_id=1")
    for turn in range(TURNS):
        for side, port in enumerate(ports):
            reader = threading.Timer(0.5, read if side == 0 else lambda: None)
            reader.start()
            own = load(port, sent[turn * share : (turn + 1) * share], clients)
            seconds, elapsed = found[side]
            found[side] = Timing(seconds + own.seconds, elapsed + own.elapsed)
            reader.join()
            read()
    return found


def index_bytes(workspace: Path) -> int:
    """How much the index takes of a process's memory: what is freed when it is dropped."""
    return int(measure(sys.executable, "-c", _WEIGHING, workspace).output.split()[-1])


_WEIGHING = """
import ctypes, gc, resource, sys
import covey
from covey.live import Receiver

def resident():
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()

receiver = Receiver(covey.connect(sys.argv[1]).connection)
receiver.line.wait_until_idle()
before = resident()
receiver.models["fraud"].index = None
print(before - resident())
receiver.close()
"""


def run(size: int, report: Report) -> list[list[object]]:
    stored = generated(
        f"served-orders-{size}.parquet",
        lambda path: timed_orders(size, 0, size).write_parquet(str(path)),
    )
    count = WARM_UP + ALONE + TOGETHER + 2 * JOINS
    more = iter(timed_orders(count, size, size).to_arrow_table().to_pylist())

    def take(count: int) -> list[dict[str, object]]:
        return [next(more) for _ in range(count)]

    workspace, bare = fresh_workspace("serve"), fresh_workspace("serve-bare")
    measure(COVEY, "load", workspace, "orders", stored)
    shutil.copy(workspace, bare)
    build = measure(COVEY, "rings", workspace, "fraud", *OPTIONS).seconds
    held, start = index_bytes(workspace), time.perf_counter()
    with serving(COVEY, "serve", workspace, "--port", "0") as ours:
        get(ours, "/healthz")
        ready = time.perf_counter() - start
        with serving(sys.executable, Path(__file__).with_name("bare_route.py"), bare) as theirs:
            compare((ours, theirs), take(WARM_UP), 1)
            alone = compare((ours, theirs), take(ALONE), 1)
            together = compare((ours, theirs), take(TOGETHER), CLIENTS)
        small = load(ours, take(JOINS), 1)
        giant = load(ours, [order | {"card": "card-giant"} for order in take(JOINS)], 1)
    check_results(workspace)
    fresh_workspace("serve-bare")
    at, floor = f"at {size:,}", alone[1].median
    report.at_most(f"median over the bare route's, {at}", alone[0].median / floor, 3)
    report.at_most(f"99th percentile over the bare route's median, {at}", alone[0].tail / floor, 10)
    share = together[0].rate / together[1].rate
    report.at_least(f"throughput of {CLIENTS} clients over the bare route's, {at}", share, 0.5)
    report.at_most(f"joining {GIANT:,} over joining a few, {at}", giant.median / small.median, 2)
    report.at_most(f"bytes of index a record, {at}", held / size, 300)
    report.at_most(f"ready ({ready:.1f} s) over a build ({build:.1f} s), {at}", ready / build, 1)
    return [
        [f"{size:,}", clients, name, *timing.cells()]
        for clients, timings in ((1, alone), (CLIENTS, together))
        for name, timing in zip(("Covey", "bare"), timings, strict=True)
    ]


def check_results(workspace: Path) -> None:
    """The rings are those of a fresh build."""
    measure(COVEY, "rings", workspace, "again", *OPTIONS)
    groups, answer = "select record_id, ring_id from {}.records", WORK / "serve-rings.parquet"
    with duckdb.connect(workspace, read_only=True) as connection:
        connection.sql(groups.format("again")).write_parquet(str(answer))
    check_same_groups(workspace, groups.format("fraud"), answer)
    answer.unlink()
    fresh_workspace("serve")


def main() -> None:
    report = Report("serve")
    rows = [row for size in map(int, sys.argv[1:] or SIZES) for row in run(size, report)]
    header = ["stored records", "clients", "route", "median", "99th percentile", "longest"]
    report.table([*header, "answers a second"], rows)
    report.save(partial=len(sys.argv) > 1)


if __name__ == "__main__":
    main()
