"""Benchmarks on the 1,016,127 designs of flow_line.h. BUFFERS=13 tries them on a tenth of those."""

import concurrent.futures
import contextlib
import json
import os
import subprocess
import threading
import time

from driving import fill_designs, load, megabytes, new_study, row, timed
from support.daemon import BUILD, Daemon

BUFFERS = int(os.environ.get("BUFFERS", 127))
DESIGNS = 8001 * BUFFERS
STUDY = "/v1/studies/line"
WORKERS = {"connections": 8, "batch": 100}


def create(daemon):
    daemon.ocba("create", "line", "--goal", "max", "--budget", 10 * DESIGNS, "--seed", 1,
                "--rule", "ocba-u-plus", "--indifference", 0.1, "--lease-seconds", 86400,
                "--grid", "cut1=1:126", "--grid", "cut2=2:127", "--grid", f"buffer=1:{BUFFERS}",
                "--only", "cut1<cut2", timeout=600)


class Neighbour:
    """One client's loop on a small study, which notes its waits in each phase."""

    def __init__(self, daemon):
        self.daemon, self.study = daemon, new_study(daemon)

    def loop(self, waits, done):
        connection, body = self.daemon.connection(), {"observations": [], "next": 1}
        while not done.wait(0.002):
            start = time.monotonic()
            connection.request("POST", f"/v1/studies/{self.study}/observations", json.dumps(body))
            leases = json.load(connection.getresponse())["leases"]
            waits.append(1e3 * (time.monotonic() - start))
            body["observations"] = [{"lease": lease["id"], "value": lease["seed"] / 2 ** 31}
                                    for lease in leases]
        connection.close()

    @contextlib.contextmanager
    def beside(self, work):
        """Prints a row for the work. The block adds what it measured to the list that it gets."""
        waits, done, measured = [], threading.Event(), []
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            looping = pool.submit(self.loop, waits, done)
            try:
                yield measured
            finally:
                done.set()
            looping.result()
        waits.sort()
        row(f"{DESIGNS:,} designs: {work}", "; ".join(measured),
            f"another study: p99 {waits[len(waits) * 99 // 100]:.1f} ms, "
            f"longest wait {waits[-1]:.0f} ms")


def status_seconds(daemon):
    return timed(lambda: daemon.request("GET", STUDY, expect=200))


def change(daemon):
    lease, = daemon.call("POST", STUDY + "/next")["leases"]
    daemon.call("POST", f"{STUDY}/leases/{lease['id']}/release")


def million():
    with Daemon() as daemon:
        ten = load(daemon, new_study(daemon, rule="ocba-u-plus"), **WORKERS)["results"]
        neighbour = Neighbour(daemon)

        def work(**limits):
            rate = load(daemon, "line", **WORKERS, **limits)["results"]
            return f"{rate:,.0f} results/s, {rate / ten:.3f} of {ten:,.0f}/s on ten designs"

        with neighbour.beside("creating them with ocba") as measured:
            measured.append(f"{timed(lambda: create(daemon)):.1f} s")
        with neighbour.beside("the first three values of each") as measured:
            measured.append(work(seconds=3600, results=3 * DESIGNS))
        with neighbour.beside("under the rule") as measured:
            measured.append(work(seconds=20, results=5 * DESIGNS))
        # The writer pauses a huge study's work for another's sake, so this is its own pace.
        row(f"{DESIGNS:,} designs: under the rule, with the daemon to itself",
            work(seconds=15, results=DESIGNS))
        with neighbour.beside("a status, for one viewer and for 50 at once") as measured:
            time.sleep(10)  # for its history point
            change(daemon)
            measured.append(f"{status_seconds(daemon):.1f} s")
            change(daemon)
            with concurrent.futures.ThreadPoolExecutor(50) as viewers:
                measured.append(f"{max(viewers.map(status_seconds, [daemon] * 50)):.1f} s")
        peak = megabytes(daemon, "VmHWM")

        daemon.kill()
        start = time.monotonic()
        daemon.start()
        with neighbour.beside("from a restart to the first lease") as measured:
            change(daemon)
            measured.append(f"{time.monotonic() - start:.1f} s")
        with neighbour.beside("deleting them") as measured:
            measured.append(f"{timed(lambda: daemon.call('DELETE', STUDY)):.2f} s")
            time.sleep(3)
        row(f"{DESIGNS:,} designs: the daemon's peak memory", f"{peak:,.0f} MB")


def million_to_the_end():
    with Daemon() as daemon:
        created = timed(lambda: create(daemon))
        worked = timed(lambda: load(daemon, "line", **WORKERS, seconds=86400))
        status = daemon.call("GET", STUDY)
        assert status["state"] == "finished", status["state"]
        row(f"{DESIGNS:,} designs, to the end of {status['observed']:,} results",
            f"{created + worked:,.0f} s",
            f"{megabytes(daemon, 'VmHWM'):,.0f} MB at the peak; "
            f"a file of {daemon.db.stat().st_size / 1e6:,.0f} MB")
    params = [part.split("=")[1] for part in status["best"].split(",")]
    truth = json.loads(subprocess.check_output([BUILD / "bench/flow_line", *params]))
    row(f"its answer, {status['best']}",
        f"a true mean of {truth['mean']:.3f}, which ranks {truth['rank']:,}",
        f"the best is {truth['best']:.3f}; PCS {status['pcs']:.3f}, and "
        f"{status['doubt']['pcs_well_sampled']:.3f} against the well sampled")


def picture():
    count = 100000
    with Daemon() as daemon:
        study = new_study(daemon, [{"name": str(i + 1), "params": {"a": i % 100, "b": i // 100}}
                                   for i in range(count)])
        fill_designs(daemon, study, count, 5)
        daemon.call("GET", f"/v1/studies/{study}")
        for path in ("params", "map?x=a&y=b", "map?x=b&where=a=7", "designs?where=b<9&sort=rank"):
            seconds = timed(lambda: daemon.call("GET", f"/v1/studies/{study}/{path}"))
            row(f"100,000 designs, after their status: `{path}`", f"{1e3 * seconds:.0f} ms")
