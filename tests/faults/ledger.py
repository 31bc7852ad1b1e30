"""Workers that note what the daemon acknowledged, and the check of a database against that."""

import collections
import contextlib
import http.client
import itertools
import json
import math
import random
import sqlite3
import statistics
import time

from crew import Crew
from support.daemon import PATIENCE, Reply, wait_until

STUDY = "/v1/studies/s"


def create_study(daemon, **settings):
    daemon.call("POST", "/v1/studies",
                {"name": "s", "goal": "max", "designs": 5, "budget": 10 ** 9, **settings})


def check_posterior(database):
    """The stored sums against ones recomputed from the observations."""
    values = collections.defaultdict(list)
    for *design, value in database.execute(
            "SELECT study, design, value FROM observations WHERE NOT void"):
        values[tuple(design)].append(value)
    for *design, n, origin, total, squares in database.execute(
            "SELECT study, id, n, origin, sum, squares FROM designs"):
        own = values[tuple(design)]
        assert n == len(own), f"design {design} counts {n} values and has {len(own)}"
        if own:
            mean = statistics.fmean(own)
            assert math.isclose(origin + total / n, mean, abs_tol=1e-9), design
            assert math.isclose(squares, math.fsum((x - mean) ** 2 for x in own),
                                rel_tol=1e-9, abs_tol=1e-9), design
    for observed, pending, values_in, designs_out, leases_out in database.execute("""
            SELECT observed, pending,
                (SELECT sum(n) FROM designs WHERE study = s.id),
                (SELECT sum(pending) FROM designs WHERE study = s.id),
                (SELECT count(*) FROM leases WHERE study = s.id AND state != 'abandoned')
            FROM studies s"""):
        assert observed == values_in and pending == designs_out + leases_out


class Ledger:
    """Every value sent is distinct, so a value names its write."""

    def __init__(self):
        self.acknowledged = set()
        self.leases = set()
        self.serial = itertools.count(1)

    def new_value(self, design):
        serial = next(self.serial)
        return round(random.Random(serial).gauss(int(design), 4), 3) + serial * 1e-11

    def note(self, items, reply):
        assert not reply["conflicts"], reply
        self.acknowledged.update(item["value"] for item in items)
        self.leases.update(lease["id"] for lease in reply.get("leases", ()))

    def check(self, path):
        """Call it while no daemon is writing."""
        with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            stored = collections.Counter(
                value for value, in database.execute("SELECT value FROM observations"))
            lost = self.acknowledged - stored.keys()
            assert not lost, f"{len(lost)} acknowledged values were lost"
            assert max(stored.values(), default=1) == 1, "a value was stored twice"
            known = {lease for lease, in database.execute(
                "SELECT id FROM leases UNION SELECT lease FROM observations")}
            assert self.leases <= known, "an acknowledged lease was lost"
            check_posterior(database)


class Farm(Crew):
    """Workers that send each request until it is acknowledged, whatever happens to the daemon.

    A request holds leased results and a direct value, which only its Idempotency-Key keeps from
    being stored twice.
    """

    def __init__(self, daemon, workers=8):
        super().__init__(range(1, workers + 1))
        self.ledger = Ledger()
        self.port = daemon.port

    def await_progress(self, values=20):
        goal = len(self.ledger.acknowledged) + values
        wait_until(lambda: self.errors or len(self.ledger.acknowledged) >= goal, what="results")
        assert not self.errors, self.errors

    def work(self, size):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        with contextlib.closing(connection):
            self.report_in_batches(connection, size)

    def report_in_batches(self, connection, size):
        leases = []
        while not self.stopping.is_set():
            items = [{"lease": lease["id"], "value": self.ledger.new_value(lease["design"])}
                     for lease in leases]
            items.append({"design": "1", "value": self.ledger.new_value("1")})
            if reply := self.send(connection, {"observations": items, "next": size}):
                self.ledger.note(items, reply)
                leases = reply["leases"]

    def send(self, connection, body):
        headers = {"Idempotency-Key": str(next(self.ledger.serial))}
        while not self.stopping.is_set():
            try:
                connection.request("POST", STUDY + "/observations", json.dumps(body).encode(),
                                   headers)
                reply = Reply(connection.getresponse())
                assert reply.status in (200, 503), reply
                if reply.status == 200:
                    return reply.json
            except (OSError, http.client.HTTPException):
                connection.close()
            time.sleep(0.01)
        return None
