"""The daemon's loop under constraints and under common seeds, for daemon_bench.py to run."""

import math
import os
import random
import time

from driving import finish_load, in_turns, load, megabytes, new_study, row, start_load
from support.daemon import Daemon

WARD = {"designs": 1051, "goal": "min", "indifference": 0.02,
        "outputs": ["wait", "occupancy", "transfers"],
        "constraints": [{"output": "occupancy", "min": 80, "tolerance": 0.25},
                        {"output": "transfers", "max": 50, "tolerance": 5}]}
PAIRED_DESIGNS = 1000
PAIRED_REPLICATIONS = int(os.environ.get("PAIRED_REPLICATIONS", 1000))


def ward():
    with Daemon() as daemon:
        plain, alike, constrained = in_turns(
            lambda: load(daemon, new_study(daemon)),
            lambda: load(daemon, new_study(daemon, WARD["designs"])),
            lambda: load(daemon, new_study(daemon, **WARD), simulator="ward"))
    rate = constrained["results"]
    row("the ward loop: 1,051 designs, three outputs, two constraints", f"{rate:,.0f}/s",
        f"{rate / plain['results']:.2f} of the plain loop's {plain['results']:,.0f}/s, and "
        f"{rate / alike['results']:.2f} of one with as many designs")


def fill_paired(daemon, study):
    """Gives every design the same replications, as the simulator `paired` of simulators.c would."""
    chance = random.Random(1)
    for first in range(1, PAIRED_REPLICATIONS + 1, 10):
        daemon.call("POST", f"/v1/studies/{study}/observations", {"observations": [
            {"design": str(design), "replication": replication,
             "value": 3 * math.sqrt(2) * math.sin(12.9898 * replication) + chance.gauss(0, 1)
             - design / 100}
            for replication in range(first, first + 10)
            for design in range(1, PAIRED_DESIGNS + 1)]})


def longest_wait_beside(daemon, action):
    """That of one worker on another study, in milliseconds."""
    running = start_load(daemon, new_study(daemon), connections=1, seconds=3)
    time.sleep(0.2)
    action()
    return finish_load(running)["worst_ms"]


def paired():
    def change_leaders():
        """A huge value puts a design far ahead. Observation i is design i's first."""
        for design in range(500, 510):
            daemon.call("POST", f"{path}/observations/{design}/corrections",
                        {"value": 1e6 * design, "reason": "to change the leader"})
            daemon.call("POST", f"{path}/next", {"count": 2})

    with Daemon() as daemon:
        idle = megabytes(daemon)
        study = new_study(daemon, PAIRED_DESIGNS, common_seeds=True, lease_seconds=86400)
        path = f"/v1/studies/{study}"
        fill_paired(daemon, study)
        daemon.restart(kill=False)  # so that the memory is the study's, not that of filling it
        daemon.call("POST", f"{path}/next")
        loaded = megabytes(daemon)
        started = time.monotonic()
        daemon.call("GET", path)
        status_seconds, with_status = time.monotonic() - started, megabytes(daemon)
        plain, common = in_turns(lambda: load(daemon, new_study(daemon)),
                                 lambda: load(daemon, study, simulator="paired"))
        quiet = longest_wait_beside(daemon, lambda: None)
        changing = longest_wait_beside(daemon, change_leaders)

    name = f"common seeds, 1,000 designs, {PAIRED_DESIGNS * PAIRED_REPLICATIONS:,} observations"
    row(f"{name}: the loop", f"{common['results']:,.0f}/s",
        f"{common['results'] / plain['results']:.2f} of the plain loop's {plain['results']:,.0f}/s")
    row("the longest wait of another study, over ten changes of leader", f"{changing:.0f} ms",
        f"{quiet:.0f} ms without them")
    row("that study's memory", f"{loaded - idle:.0f} MB",
        f"{with_status - idle:.0f} MB while a status is kept")
    row("its status", f"{1e3 * status_seconds:,.0f} ms")
