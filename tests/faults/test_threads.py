"""Every thread of the daemon busy at once. `make races` runs this under ThreadSanitizer."""

import contextlib
import itertools
import os
import signal
import tempfile
import threading
import time
import unittest

from hosting import lines_of, run_ocbad
from ledger import STUDY, Farm, create_study
from lives import Clerk, Lives, in_parts
from support.daemon import Daemon, wait_until

SECONDS = float(os.environ.get("LOAD_SECONDS", 1))
LARGE = "/v1/studies/large"
READS = ["/metrics", "/v1/studies", "/v1/backup", STUDY, "/v1/studies/big",
         *(STUDY + part for part in ("/history", "/observations?format=csv", "/leases", "/audit"))]


def read(daemon, _):
    for path in READS:
        daemon.request("GET", path, expect=200)


def listen(daemon, turn):
    with contextlib.closing(daemon.connection()) as connection:
        connection.request("GET", (STUDY, "/v1/studies/big")[turn % 2] + "/events")
        assert connection.getresponse().readline() == b"event: status\n"


def churn(daemon, turn):
    name = f"brief-{turn}"
    daemon.call("POST", "/v1/studies", {"name": name, "goal": "min", "designs": 40, "budget": 500,
                                        "lease_seconds": 0.05}, headers={"Idempotency-Key": name})
    daemon.call("POST", f"/v1/studies/{name}/next", {"count": 3})
    for study in (name, "big"):
        rows = "".join(f"{i % 40 + 1},{turn * 1000 + i + 1e6 * len(study)}\n" for i in range(120))
        daemon.call("POST", f"/v1/studies/{study}/observations", "design,value\n" + rows,
                    headers={"Content-Type": "text/csv"})
    daemon.call("DELETE", f"/v1/studies/{name}")


@contextlib.contextmanager
def repeated(daemon, *tasks):
    """Runs each task again and again, on a thread of its own, for SECONDS and at least twice."""
    errors, until = [], time.monotonic() + SECONDS

    def repeat(task):
        try:
            for turn in itertools.count():
                task(daemon, turn)
                if turn and time.monotonic() > until:
                    break
        except Exception as error:
            errors.append(error)

    threads = [threading.Thread(target=repeat, args=(task,)) for task in tasks]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        for thread in threads:
            thread.join()
    assert not errors, errors


def watch_every_study(daemon, _):
    """A study may be gone by the time that it is asked for, and only a trial has subjects."""
    token = daemon.call("POST", "/v1/tokens", {"role": "analyst", "study": "*"})["token"]
    for study in daemon.call("GET", "/v1/studies", token=token)["studies"][-3:]:
        for part in ("", "/designs", "/history", "/params", "/subjects"):
            reply = daemon.request("GET", f"/v1/studies/{study['name']}{part}", token=token)
            assert reply.status < 500, reply
    daemon.process.send_signal(signal.SIGHUP)


def work_on_large(daemon, _):
    Clerk(daemon, 0).work(LARGE, lambda: {"value": time.monotonic()}, rounds=1)


def view_large(daemon, _):
    for part in ("", "/map?x=x&y=y", "/designs?sort=-p_best&limit=5"):
        daemon.call("GET", LARGE + part)


class Threads(unittest.TestCase):
    def test_mixed_load(self):
        with Daemon() as daemon:
            create_study(daemon)
            create_study(daemon, name="big", designs=3000)
            with Farm(daemon, workers=4) as farm:
                with repeated(daemon, read, read, listen, listen, churn):
                    farm.await_progress()
                farm.await_progress()
                daemon.stop()
            farm.ledger.check(daemon.db)

    def test_every_kind_of_study_beside_viewers_and_scheduled_backups(self):
        with tempfile.TemporaryDirectory() as folder, Daemon(admin_token=True, arguments=[
                "--backup-dir", folder, "--backup-seconds", "1", "--backup-keep", "2"]) as daemon:
            with Lives(daemon) as lives, repeated(daemon, watch_every_study):
                wait_until(lives.each_has_ended, seconds=300)
                made = len(lines_of(daemon, "backup_made"))
                wait_until(lambda: len(lines_of(daemon, "backup_made")) > made)
            self.assertNotIn("level=error", daemon.log)
            run_ocbad("--check", daemon.db, check=True)

    def test_a_large_study_is_loaded_while_workers_and_viewers_wait(self):
        """It has just enough designs to go through the loader, and take turns on the writer."""
        with Daemon() as daemon:
            create_study(daemon)
            clerk = Clerk(daemon, 0)
            in_parts(clerk, "large", part_size=3400)
            for step in ("/unlock", "/resume"):
                clerk.call("POST", LARGE + step, {"reason": "a test"})
            daemon.restart(kill=False)
            with Farm(daemon, workers=2) as farm, \
                    repeated(daemon, work_on_large, work_on_large, view_large, view_large):
                farm.await_progress()
            run_ocbad("--check", daemon.db, check=True)
