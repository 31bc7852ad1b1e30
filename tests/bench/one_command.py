"""How long `ocba run` takes from start to finish, on a command that takes no time."""

import statistics
import tempfile
import time

from driving import row
from support.daemon import run_ocba

REPEATS = 11


def seconds_to_run(budget):
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        run_ocba("run", "--goal", "min", "--budget", budget, "--grid", "x=1:5", "--", "echo",
                 "{x}.{seed}", cwd=folder)
        return time.perf_counter() - began


def one_command():
    for budget in 15, 200:
        seconds = statistics.median(seconds_to_run(budget) for _ in range(REPEATS))
        row(f"ocba run on a new file, {budget} runs of echo", f"{seconds:.2f} s", "under 1 s")
