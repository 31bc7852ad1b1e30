"""Study.run and Study.leases, with simulators that work, fail, dawdle or are interrupted."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy

import ocba
from case import Case, simulate
from support.daemon import PATIENCE, clean_environment

SLEEPER = """
import os, sys, time, ocba
from concurrent.futures import ProcessPoolExecutor

def sleep(lease):
    os.write(1, b"started\\n")
    for _ in range(2000):
        time.sleep(0.05)

study = ocba.connect().open(sys.argv[1])
if sys.argv[2] == "loop":
    for lease in study.leases():
        sleep(lease)
elif sys.argv[2] == "inline":
    study.run(sleep)
else:
    import multiprocessing
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        study.run(sleep, executor=pool)
"""


def crash_later(lease):
    return os._exit(1) if lease.replication == 3 else simulate(lease)


def processes(count):
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


class Running(Case):
    def test_each_value_is_stored_under_its_own_lease(self):
        study = self.create(budget=120)
        with ThreadPoolExecutor(8) as pool:
            study.run(lambda lease: numpy.int64(lease.seed), executor=pool)
        self.assert_spent(study, 120)
        self.assertTrue(all(item["value"] == item["seed"] for item in study.observations()))

    def test_a_process_pool(self):
        study = self.create()
        with processes(2) as pool:
            self.assertEqual(study.run(simulate, executor=pool)["best"], "c")
        self.assert_spent(study, 40)

    def test_the_pool_is_kept_full(self):
        together = threading.Barrier(4, timeout=PATIENCE)
        study = self.create(budget=12, n0=4)
        with ThreadPoolExecutor(4) as pool:
            study.run(lambda lease: together.wait(), executor=pool)
        self.assertEqual(list(study.failures()), [])

    def test_it_waits_out_a_pause(self):
        study = self.create(budget=10)
        study.update(paused=True)
        threading.Timer(0.2, study.update, kwargs={"paused": False}).start()
        self.assertEqual(study.run(simulate)["observed"], 10)

    def test_slow_work_is_renewed(self):
        study = self.create(budget=6, designs=["a", "b"], lease_seconds=3)
        with ThreadPoolExecutor(6) as pool:
            study.run(lambda lease: time.sleep(3.5) or lease.id, executor=pool)
        self.assert_spent(study, 6)
        self.assertEqual(list(study.failures()), [])


class Failing(Case):
    def test_exceptions_and_non_numbers_are_failures_and_are_retried(self):
        bad = [lambda: 1 / 0, lambda: numpy.nan, lambda: None, lambda: "4", lambda: 1e200]

        def flaky(lease):
            return bad.pop(0)() if bad and lease.attempt == 1 else simulate(lease)

        study = self.create()
        study.run(flaky)
        self.assert_spent(study, 40)
        errors = [item["error"] for item in study.failures()][::-1]
        self.assertEqual(len(errors), 5)
        for error, words in zip(errors, ("ZeroDivisionError", "nan", "None", "'4'", "1e+200")):
            self.assertIn(words, error.splitlines()[-1])

    def test_a_simulator_that_never_works_harms_no_design(self):
        study = self.create(budget=1000)
        for jobs in (1, 1, 16):
            with ThreadPoolExecutor(jobs) as pool:
                with self.assertRaisesRegex(ocba.SimulatorError, "never worked.*nurses") as caught:
                    study.run(lambda lease: lease.params["nurses"], executor=pool)
            self.assertIsInstance(caught.exception.__cause__, KeyError)
        self.assertEqual(set(self.lease_states(study)), {"released", "failed"})
        self.assertIn("KeyError: 'nurses'", next(study.failures())["error"])
        self.assertEqual({design["state"] for design in study.designs()}, {"open"})

    def test_without_a_limit_every_failure_is_reported(self):
        study = self.create()
        study.run(lambda lease: simulate(lease) if lease.attempt == 3 else None, max_failures=0)
        self.assert_spent(study, 40)
        self.assertEqual(len(list(study.failures())), 80)

    def test_a_result_for_an_unknown_lease_is_dropped(self):
        def replace_the_study(lease):
            if lease.id == 1:
                study.delete()
                self.create(seed=2)
            return lease.seed

        study = self.create()
        with self.assertLogs("ocba") as logs:
            study.run(lambda lease: lease.seed if logs.output else replace_the_study(lease))
        self.assertIn("was refused", logs.output[0])
        self.assert_spent(study, 40)
        self.assertTrue(all(row["value"] == row["seed"] for row in study.observations()))

    def test_one_bad_design_does_not_stop_the_rest(self):
        study = self.create()
        status = study.run(lambda lease: None if lease.design == "a" else simulate(lease))
        self.assert_spent(study, 40)
        self.assertEqual([design["state"] for design in status["designs"]],
                         ["set_aside", "open", "open"])

    def test_quick_failures_do_not_outvote_a_slow_success(self):
        def slow_or_broken(lease):
            return time.sleep(0.3) or 1.0 if lease.id == 1 else (2.0 if lease.attempt > 1 else None)

        study = self.create(budget=9)
        with ThreadPoolExecutor(9) as pool:
            study.run(slow_or_broken, executor=pool, max_failures=2)
        self.assert_spent(study, 9)

    def test_a_simulator_that_stops_working(self):
        values = iter(range(12))
        study = self.create(budget=1000)
        with self.assertRaisesRegex(ocba.SimulatorError, "stopped working"):
            study.run(lambda lease: next(values))
        self.assertEqual(study.status()["observed"], 12)

    def test_a_broken_pool_gives_its_leases_back(self):
        study = self.create()
        with processes(2) as pool, self.assertRaises(BrokenExecutor):
            study.run(crash_later, executor=pool)
        self.assertEqual(set(self.lease_states(study)), {"released"})
        self.assertEqual(list(study.failures()), [])
        self.assertGreater(study.status()["observed"], 0)

    def test_a_simulator_whose_own_pool_breaks_has_merely_failed(self):
        errors = [BrokenExecutor()]

        def breaks_once(lease):
            if errors:
                raise errors.pop()
            return simulate(lease)

        self.assertEqual(self.create().run(breaks_once)["failures"], 1)


class Looping(Case):
    def test_the_loop_retries_what_fails_or_is_skipped(self):
        study = self.create()
        for turn, lease in enumerate(study.leases()):
            if turn != 5:
                study.tell(lease, float("nan") if turn == 0 else simulate(lease))
        self.assert_spent(study, 40)
        skipped, nan = study.failures()
        self.assertIn("without calling tell", skipped["error"])
        self.assertIn("nan", nan["error"])

    def test_leaving_the_loop_releases(self):
        study = self.create()
        for _ in study.leases():
            break
        self.assertEqual(self.lease_states(study), ["released"])
        self.assertIs(signal.getsignal(signal.SIGTERM), signal.SIG_DFL)


class Interrupted(Case):
    def test_signals_give_leases_back_at_no_cost(self):
        for number in (signal.SIGTERM, signal.SIGINT):
            for mode, held in (("loop", 1), ("inline", 1), ("pool", 2)):
                with self.subTest(signal=number, mode=mode):
                    study = self.create()
                    self.interrupt(study, mode, held, number)
                    self.assertEqual(self.lease_states(study), ["released"] * held)
                    self.assertEqual(list(study.failures()), [])
                    study.delete()

    def interrupt(self, study, mode, held, number):
        """Signals the whole process group, as a terminal or a scheduler does."""
        # A shell starts its background jobs with SIGINT ignored.
        script = "import signal; signal.signal(2, signal.default_int_handler)" + SLEEPER
        with subprocess.Popen([sys.executable, "-c", script, study.name, mode],
                              env=clean_environment(self.daemon.client_env), stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, start_new_session=True) as worker:
            for _ in range(held):
                self.assertEqual(worker.stdout.readline(), b"started\n")
            os.killpg(worker.pid, number)
            _, errors = worker.communicate(timeout=PATIENCE)
        self.assertIn(worker.returncode, (128 + number, -number), errors)
