"""What the daemon's benchmarks share: load, large studies and the process's memory."""

import itertools
import json
import random
import statistics
import subprocess
import time

from support.daemon import BUILD

SECONDS, ROUNDS = 2, 5
names = (f"study-{i}" for i in itertools.count())


def new_study(daemon, designs=10, **settings):
    name = next(names)
    daemon.call("POST", "/v1/studies", {"name": name, "goal": "max", "designs": designs,
                                        "budget": 10 ** 9, **settings})
    return name


def fill_designs(daemon, study, count, spread):
    """Gives each design three values, about means spread with that sd."""
    chance = random.Random(1)
    for start in range(0, count, 10000):
        daemon.call("POST", f"/v1/studies/{study}/observations", {"observations": [
            {"design": str(i + 1), "n": 3, "mean": chance.gauss(0, spread) + chance.gauss(0, 0.58),
             "variance": chance.expovariate(1)} for i in range(start, min(start + 10000, count))]})


def start_load(daemon, study, connections=64, batch=1, seconds=SECONDS, results=1e18,
               simulator="plain"):
    arguments = [daemon.port, study, connections, batch, seconds, results, simulator]
    return subprocess.Popen([BUILD / "bench/load", *map(str, arguments)], stdout=subprocess.PIPE)


def finish_load(process):
    output, _ = process.communicate()
    assert process.returncode == 0
    return json.loads(output)


def load(*arguments, **options):
    return finish_load(start_load(*arguments, **options))


def in_turns(*runs):
    """Runs each in turn, ROUNDS times, so that drift hits all alike. Returns each one's medians."""
    rounds = [[run() for run in runs] for _ in range(ROUNDS)]
    return [{name: statistics.median(each[name] for each in results) for name in results[0]}
            for results in zip(*rounds)]


def timed(action):
    start = time.monotonic()
    action()
    return time.monotonic() - start


def megabytes(daemon, field="VmRSS"):
    with open(f"/proc/{daemon.process.pid}/status") as lines:
        return next(int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith(field))


def row(work, measured, baseline=""):
    print(f"| {work} | {measured} | {baseline} |", flush=True)
