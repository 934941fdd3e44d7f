"""The script of the Python workloads. `job` in its configuration says which."""

import json
import statistics
import time
from collections.abc import Sequence
from typing import Any

import sen

WARM_UP_S = 1
MEASURED_S = 4

desk: Any = None
movers: Sequence[Any] = []
#: The wall time and this process's CPU time at each update.
updates: list[tuple[float, float]] = []


def run() -> None:
    global desk, movers
    desks = sen.api.open("SELECT swarm.Desk FROM bench.swarm")
    desks.waitUntilNotEmpty()
    desk = desks[0]
    if sen.api.config["job"] == "calls":
        time_calls()
    else:
        movers = found = sen.api.open("SELECT swarm.Mover FROM bench.swarm")
        found.waitUntilSizeIs(sen.api.config["count"])


def time_calls() -> None:
    sen.api.syncCalls = True
    laps: list[float] = []
    begin = time.perf_counter()
    while (start := time.perf_counter()) < begin + 2 * WARM_UP_S:
        if desk.add(len(laps), 1) != len(laps) + 1:
            desk.report(json.dumps({"failure": "a call gave a wrong result"}))
        laps.append((time.perf_counter() - start) * 1e6)
    desk.report(json.dumps({"figures": statistics.median(laps[len(laps) // 2:])}))


def update() -> None:
    if not movers:
        return
    positions = [mover.position for mover in movers]
    tick = positions[0]["y"]
    if any(position["x"] != index + tick for index, position in enumerate(positions)):
        desk.report(json.dumps({"failure": "the positions are not of one cycle"}))
    updates.append((time.perf_counter(), time.process_time()))
    if updates[-1][0] > updates[0][0] + WARM_UP_S + MEASURED_S:
        measured = [one for one in updates if one[0] >= updates[0][0] + WARM_UP_S]
        wall, cpu = (last - first for first, last in zip(measured[0], measured[-1]))
        count = len(measured) - 1
        desk.report(json.dumps({"figures": {"main": count / wall, "ms of Python's CPU a cycle": cpu * 1e3 / count}}))
