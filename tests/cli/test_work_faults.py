"""ocba work through signals, long runs, rivals and a daemon that goes away."""

import operator
import os
import signal

from cli_case import CliCase, is_running
from support.daemon import wait_until

# Logs its start, waits for the file `go`, logs its end, and prints its seed.
GATED = ("--", "sh", "-c", "echo $$ >> started; until [ -e go ]; do sleep 0.05; done; "
         "echo $OCBA_LEASE >> ended; echo {seed}")


class Faults(CliCase):
    def start_gated(self, jobs, *arguments):
        worker = self.start_worker("--jobs", jobs, *arguments, *GATED)
        wait_until(lambda: len(self.lines("started")) == jobs)
        return worker

    def open_gate(self):
        (self.folder / "go").touch()

    def assert_commands_end(self):
        wait_until(lambda: not any(map(is_running, self.lines("started"))))

    def assert_each_ran_once(self, budget):
        rows = self.get("observations")
        self.assertEqual(len(rows), budget)
        self.assertCountEqual(self.lines("ended"), [str(row["lease"]) for row in rows])
        self.assertTrue(all(row["value"] == row["seed"] for row in rows))

    def assert_given_back(self):
        self.assert_commands_end()
        self.assertEqual(self.get("failures"), [])
        leases = self.json("next", "--count", 3)["leases"]
        self.assertEqual([(lease["attempt"], lease["failures"]) for lease in leases], [(2, 0)] * 3)

    def test_sigterm_gives_leases_back(self):
        self.create()
        worker = self.start_gated(3)
        worker.terminate()
        self.finish(worker)
        self.assert_given_back()

    def test_ctrl_c_gives_leases_back_and_fails(self):
        self.create()
        worker = self.start_worker("--jobs", 3, *GATED,
                                   preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        wait_until(lambda: len(self.lines("started")) == 3)
        worker.send_signal(signal.SIGINT)
        self.finish(worker, 1)
        self.assert_given_back()

    def test_a_scheduler_that_signals_the_commands_first(self):
        self.create(max_pending=3)
        worker = self.start_gated(3)
        for pid in self.lines("started"):
            os.kill(int(pid), signal.SIGTERM)
        self.assertIn("signal 15", worker.stderr.readline())
        worker.terminate()
        self.finish(worker)
        self.assert_given_back()

    def test_commands_die_with_a_killed_worker(self):
        self.create()
        self.start_gated(2).kill()
        self.assert_commands_end()

    def test_leases_are_renewed(self):
        def expiries():
            return [lease["expires_at"] for lease in self.get("leases")]

        self.create(lease_seconds=5)
        worker = self.start_gated(2)
        for _ in range(2):
            before = expiries()
            wait_until(lambda: all(map(operator.gt, expiries(), before)))
        self.assertEqual([(lease["state"], lease["attempt"]) for lease in self.get("leases")],
                         [("active", 1)] * 2)
        self.open_gate()
        self.finish(worker)
        self.assert_each_ran_once(8)

    def test_a_command_is_ended_when_its_result_comes_from_elsewhere(self):
        self.create(lease_seconds=4, max_pending=1)
        worker = self.start_gated(1)
        self.ocba("tell", "--lease", 1, "--value", 0)
        wait_until(lambda: len(self.lines("started")) == 2)
        self.assertFalse(is_running(self.lines("started")[0]))
        self.open_gate()
        self.finish(worker)

    def test_a_late_result_that_conflicts(self):
        self.create()
        worker = self.start_gated(1)
        self.ocba("tell", "--lease", 1, "--value", 0)
        self.open_gate()
        self.assertIn("lease 1 already had a different result", self.finish(worker)[1])
        self.assertEqual((self.get("observations")[0]["value"], self.get()["observed"]), (0, 8))

    def test_results_wait_for_a_daemon_that_was_killed(self):
        self.create()
        worker = self.start_gated(3)
        self.daemon.kill()
        self.open_gate()
        self.assertRegex(worker.stderr.readline(), r"[^.]\. Retrying for up to")
        self.daemon.start()
        self.finish(worker)
        self.assert_each_ran_once(8)

    def test_results_wait_for_a_locked_study(self):
        self.create(budget=3)
        worker = self.start_gated(3)
        self.ocba("lock", "--reason", "an audit")
        self.open_gate()
        self.assertRegex(worker.stderr.readline(), r"locked.*[^.]\. Retrying for up to")
        self.ocba("unlock", "--reason", "done")
        self.finish(worker)
        self.assert_each_ran_once(3)

    def test_kills_under_load_lose_and_repeat_nothing(self):
        self.create(budget=300)
        self.open_gate()
        workers = [self.start_worker("--jobs", 2, *GATED) for _ in range(2)]
        for reached in 30, 120:
            wait_until(lambda: len(self.lines("ended")) >= reached)
            self.daemon.restart()
        for worker in workers:
            self.finish(worker)
        self.assert_each_ran_once(300)

    def test_undelivered_results_are_printed(self):
        self.create()
        worker = self.start_gated(1, "--retry-seconds", 0.2)
        self.daemon.kill()
        self.open_gate()
        try:
            out, err = self.finish(worker, 1)
        finally:
            self.daemon.start()
        self.assertIn("1 result was not delivered", err)
        self.ocba("tell", "--file", "-", input=out)
        self.assert_each_ran_once(1)

    def test_a_result_never_lands_in_a_new_study_of_the_same_name(self):
        self.create()
        worker = self.start_gated(1)
        self.daemon.call("DELETE", self.path)
        self.create(seed=2)
        self.open_gate()
        self.assertRegex(self.finish(worker)[1], r'design "a".* the result \d+ was refused')
        self.assertTrue(all(row["value"] == row["seed"] for row in self.get("observations")))

    def test_a_deleted_study_ends_the_worker(self):
        self.create(lease_seconds=1.5)
        worker = self.start_gated(2)
        self.daemon.call("DELETE", self.path)
        self.assertIn(self.study, self.finish(worker, 1)[1])
        self.assert_commands_end()
