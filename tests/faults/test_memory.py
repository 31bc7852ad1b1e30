"""Oversized requests against a daemon whose memory and processor time are capped.

A sanitizer cannot run under a cap on address space, so these use the ordinary build.
"""

import concurrent.futures
import contextlib
import json
import os
import resource
import socket
import sqlite3
import unittest

from ledger import STUDY, Farm, create_study
from support.daemon import Daemon, wait_until

MIB = 1 << 20
ADDRESS_SPACE, CPU_SECONDS, PEAK_RESIDENT = 1024 * MIB, 60, 400 * MIB


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def capped_daemon():
    return Daemon(program=os.environ["PLAIN_OCBAD"], preexec_fn=cap)


def peak_resident(daemon):
    with open(f"/proc/{daemon.process.pid}/status") as lines:
        return next(int(line.split()[1]) << 10 for line in lines if line.startswith("VmHWM"))


@contextlib.contextmanager
def open_events(daemon):
    with contextlib.closing(daemon.connection()) as connection:
        connection.request("GET", STUDY + "/events")
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 64 << 10)
        yield connection.getresponse()


def events_until(stream, observed):
    """Reads up to the event with that many observed, and returns how many it read."""
    events = (json.loads(line[5:]) for line in stream if line.startswith(b"data:"))
    return next(count for count, event in enumerate(events, 1) if event["observed"] == observed)


def study(**fields):
    return json.dumps({"name": "x", "goal": "max", "budget": 9, "designs": 2, **fields})


def settings_of_its_own(number):
    """Those of a trial, with 10 KB of outputs, constraints and strata that no other number has."""
    outputs = [f"output-{number}-{place}" for place in range(32)]
    levels = [f"{number}-{level}".ljust(240, "x") for level in range(8)]
    return {"kind": "trial", "outputs": outputs, "strata": {"ward": levels},
            "constraints": [{"output": name, "max": number} for name in outputs[:16]]}


class Memory(unittest.TestCase):
    def assert_settings_are_not_kept(self, use):
        """Keeping those of the 600 trials would take 6 MB."""
        with capped_daemon() as daemon:
            def peak_after(numbers):
                for number in numbers:
                    use(daemon, settings_of_its_own(number))
                return peak_resident(daemon)
            before = peak_after(range(100))
            self.assertLess(peak_after(range(100, 700)) - before, 2 * MIB)

    def test_refused_settings_are_not_kept(self):
        def refuse(daemon, settings):
            daemon.request("POST", "/v1/studies", study(**settings, designs=1), expect=422)
        self.assert_settings_are_not_kept(refuse)

    def test_the_settings_of_deleted_studies_are_not_kept(self):
        def create_and_delete(daemon, settings):
            daemon.request("POST", "/v1/studies", study(**settings), expect=201)
            daemon.request("GET", "/v1/studies/x/subjects?format=csv", expect=200)
            daemon.request("DELETE", "/v1/studies/x", expect=204)
        self.assert_settings_are_not_kept(create_and_delete)

    def test_each_limit_is_refused(self):
        results = STUDY + "/observations"
        cases = {
            "body": ("/v1/studies", " " * (17 * MIB), 413),
            "values": ("/v1/studies", "[" + "{}," * (5 * MIB) + "{}]", 413),
            "nesting": ("/v1/studies", "[" * (15 * MIB), 422),
            "design count": ("/v1/studies", study(designs=10 ** 12), 422),
            "design list": ("/v1/studies", study(designs=list(map(str, range(1000001)))), 413),
            "name": ("/v1/studies", study(name="n" * (15 * MIB)), 422),
            "design name": ("/v1/studies", study(designs=["a", "b" * (15 * MIB)]), 422),
            "params": ("/v1/studies", study(designs=["a", {"name": "b", "params": {
                str(i): i for i in range(300000)}}]), 422),
            "batch": (results, {"observations": [{"design": "1", "value": 1}] * 10001}, 413),
            "count": (STUDY + "/next", {"count": 10 ** 9}, 422),
        }
        with capped_daemon() as daemon:
            create_study(daemon)
            before = daemon.call("GET", "/v1/studies")
            for name, (path, body, status) in cases.items():
                with self.subTest(name):
                    daemon.request("POST", path, body, expect=status)
            daemon.request("POST", results, "design,value\n" + "1,1\n" * (7 * MIB),
                           headers={"Content-Type": "text/csv"}, expect=413)
            self.assertEqual(daemon.call("GET", "/v1/studies"), before)
            self.assertLess(peak_resident(daemon), PEAK_RESIDENT)

    def test_many_large_bodies_at_once(self):
        # As heavy to parse as the limits allow, and padded to the largest size.
        body = ('{"designs": [' + "{}," * 330000 + "{}]}").ljust(16 * MIB).encode()
        with capped_daemon() as daemon:
            create_study(daemon)
            with Farm(daemon, workers=2) as farm, \
                    concurrent.futures.ThreadPoolExecutor(64) as pool:
                replies = list(pool.map(lambda _: daemon.request("POST", "/v1/studies", body),
                                        range(64)))
                farm.await_progress()
            self.assertEqual({reply.status for reply in replies}, {422, 503})
            self.assertLess(peak_resident(daemon), PEAK_RESIDENT)
            daemon.request("POST", "/v1/studies", body, expect=422)
            daemon.stop()
            farm.ledger.check(daemon.db)

    def test_stalled_event_streams_queue_nothing(self):
        designs = [{"name": str(i), "params": {"text": "x" * 4000}} for i in range(50)]
        changes = 12  # of 200 KB each, which 200 queues would make 480 MB
        with capped_daemon() as daemon, contextlib.ExitStack() as stack:
            create_study(daemon, designs=designs)
            attentive, *stalled = [stack.enter_context(open_events(daemon)) for _ in range(201)]
            for observed in range(1, changes + 1):
                daemon.call("POST", STUDY + "/observations", {"design": "1", "value": observed})
                events_until(attentive, observed)
            self.assertLess(peak_resident(daemon), 40 * MIB)
            self.assertLess(events_until(stalled[0], changes), changes / 2)

    def records_left_of(self, count, size):
        """Plants that many old records, and returns how many the daemon leaves."""
        with capped_daemon() as daemon:
            create_study(daemon)
            daemon.stop()
            with contextlib.closing(sqlite3.connect(daemon.db, isolation_level=None)) as database:
                database.execute("""
                    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
                    INSERT INTO replies (id, key, request, at, bytes_so_far, status, body)
                    SELECT i, i, '', 0, i * ?, 200, x'' FROM n""", (count, size))
                daemon.start()
                wait_until(lambda: not database.execute("SELECT 1 FROM replies WHERE id = 1")
                           .fetchall())
                return database.execute("SELECT count(*) FROM replies").fetchone()[0]

    def test_idempotency_records_are_bounded_in_number(self):
        self.assertEqual(self.records_left_of(200500, 100), 200000)

    def test_idempotency_records_are_bounded_in_size(self):
        self.assertEqual(self.records_left_of(300, MIB), 256)
