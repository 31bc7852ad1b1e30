"""Every thread of the daemon busy at once. `make races` runs this under ThreadSanitizer."""

import contextlib
import itertools
import os
import threading
import time
import unittest

from ledger import STUDY, Farm, create_study
from support.daemon import Daemon

SECONDS = float(os.environ.get("LOAD_SECONDS", 1))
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


class Threads(unittest.TestCase):
    def test_mixed_load(self):
        errors, until = [], time.monotonic() + SECONDS

        def repeat(task):
            try:
                for turn in itertools.count():
                    task(daemon, turn)
                    if turn and time.monotonic() > until:
                        break
            except Exception as error:
                errors.append(error)

        with Daemon() as daemon:
            create_study(daemon)
            create_study(daemon, name="big", designs=3000)
            threads = [threading.Thread(target=repeat, args=(task,))
                       for task in (read, read, listen, listen, churn)]
            with Farm(daemon, workers=4) as farm:
                for thread in threads:
                    thread.start()
                for thread in threads:
                    thread.join()
                farm.await_progress()
                daemon.stop()
            self.assertEqual(errors, [])
            farm.ledger.check(daemon.db)
