"""A disk that fills up or fails."""

import itertools
import resource
import time
import unittest

from faulty import DISK_FULL, IO_ERROR, FaultyDaemon
from ledger import STUDY, Farm, Ledger, create_study
from support.daemon import Daemon, wait_until


class Disk(unittest.TestCase):
    def assert_unavailable(self, reply):
        self.assertEqual((reply.status, reply.json["code"]), (503, "storage_unavailable"))
        self.assertIn("Retry-After", reply.headers)

    def fail_each_write_in_turn(self, daemon, error, send, read):
        """Sends with the first write failing, then the second, until none is left to fail."""
        before = read()
        for place in itertools.count():
            # After a failure the daemon loads the study again and restarts its leases. Left to the
            # background, that write could take the failure that is meant for the request.
            daemon.request("PATCH", STUDY, {})
            daemon.fail(error, after=place, count=1)
            reply = send()
            failed = daemon.mend()
            if reply.status < 300:
                self.assertFalse(failed, "a write failed, yet the request was acknowledged")
                self.assertGreater(place, 2)
                return reply
            self.assert_unavailable(reply)
            self.assertEqual(read(), before)

    def test_each_write_of_a_result_fails_in_turn(self):
        ledger, leases = Ledger(), []
        with FaultyDaemon() as daemon:
            create_study(daemon)
            for turn, error in enumerate([IO_ERROR, DISK_FULL] * 2):
                items = [{"lease": lease["id"], "value": ledger.new_value(lease["design"])}
                         for lease in leases] + [{"design": "2", "value": ledger.new_value("2")}]
                reply = self.fail_each_write_in_turn(
                    daemon, error,
                    lambda: daemon.request("POST", STUDY + "/observations",
                                           {"observations": items, "next": 10},
                                           headers={"Idempotency-Key": str(turn)}),
                    lambda: daemon.call("GET", STUDY)).json
                self.assertEqual(reply["accepted"], len(items))
                ledger.note(items, reply)
                leases = reply["leases"]
            daemon.kill()
            ledger.check(daemon.db)

    def test_each_write_of_other_requests_fails_in_turn(self):
        trial = {"name": "t", "kind": "trial", "goal": "max", "designs": 3, "budget": 9}
        steps = [
            ("POST", "/v1/studies", trial),
            ("POST", "/v1/studies/t/subjects", {"subject": "007"}),
            ("PUT", "/v1/studies/t/subjects/007/outcome", {"value": 1.5}),
            ("POST", "/v1/studies/t/observations/1/corrections", {"value": 2.5, "reason": "typo"}),
            ("POST", "/v1/studies/t/closures", {"design": "1", "reason": "unsafe"}),
            ("POST", "/v1/studies/t/designs", {"designs": ["new"]}),
            ("PATCH", "/v1/studies/t", {"budget": 12}),
        ]
        with FaultyDaemon() as daemon:
            def read():
                return [daemon.request("GET", "/v1/studies/t" + part).body
                        for part in ("", "/audit", "/observations")]
            for step in steps:
                self.fail_each_write_in_turn(daemon, IO_ERROR, lambda: daemon.request(*step), read)
            trail = daemon.call("GET", "/v1/studies/t/audit")["audit"]
            self.assertEqual([entry["action"] for entry in trail], [
                "create", "enrol", "outcome", "correct", "close", "add_designs", "update"])
            self.assertEqual(daemon.call("GET", "/v1/studies/t")["observed"], 1)

    def test_a_full_disk_under_load(self):
        with FaultyDaemon() as daemon:
            create_study(daemon)
            with Farm(daemon) as farm:
                for _ in range(3):
                    farm.await_progress()
                    daemon.fail(DISK_FULL)
                    self.assert_unavailable(daemon.request("POST", STUDY + "/next"))
                    self.assertGreater(daemon.call("GET", STUDY)["observed"], 0)
                    daemon.mend()
                farm.await_progress()
            daemon.stop()
            farm.ledger.check(daemon.db)
            self.assertIn("event=storage_failed", daemon.log)
            self.assertIn("event=storage_recovered", daemon.log)

    def test_the_kernel_refuses_to_let_the_files_grow(self):
        with Daemon() as daemon:
            create_study(daemon)
            most = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)[1]
            resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (1 << 20, most))
            with Farm(daemon) as farm:
                wait_until(lambda: "event=storage_failed" in daemon.log)
                self.assertGreater(daemon.call("GET", STUDY)["observed"], 0)
                resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (most, most))
                farm.await_progress(100)
            daemon.stop()
            farm.ledger.check(daemon.db)

    def test_time_without_a_disk_costs_a_lease_no_attempt(self):
        with FaultyDaemon() as daemon:
            create_study(daemon, lease_seconds=1.5)
            lease, = daemon.call("POST", STUDY + "/next")["leases"]
            renew = f"{STUDY}/leases/{lease['id']}/renew"
            daemon.fail(DISK_FULL)
            for _ in range(10):
                self.assert_unavailable(daemon.request("POST", renew))
                time.sleep(0.2)
            daemon.mend()
            self.assertEqual(daemon.call("POST", renew)["attempt"], 1)
            self.assertEqual(daemon.call("GET", STUDY)["failures"], 0)
