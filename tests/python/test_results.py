"""What comes of a call: several outputs, its duration, a timeout, and the warnings at the end."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from unittest import mock

import numpy

import ocba
from case import MEANS, Case, simulate
from support.daemon import PATIENCE, clean_environment

QUESTION = {"outputs": ["gain", {"name": "safe", "type": "binary"}, "note"],
            "constraints": [{"output": "safe", "min": 0.5}]}
SUSPENDED = """
import os, signal, sys, time, ocba

def simulate(lease):
    if lease.replication == 1 and lease.design == "a":
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGSTOP)
        time.sleep(0.2)
    return lease.seed

ocba.connect().open(sys.argv[1]).run(simulate, timeout=2)
"""


def gain_and_safety(lease):
    return {"gain": simulate(lease), "safe": numpy.bool_(lease.design != "c"), "log": "ignored"}


def hang_twice(lease):
    while lease.design == "a" and lease.replication == 1 and not lease.failures:
        try:
            sum(range(1000))
        except Exception:
            continue
    if lease.design == "b" and lease.replication == 1 and not lease.failures:
        time.sleep(600)
    return 1 + lease.replication


class Unrebuildable(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def raise_oddly_once(lease):
    if lease.design == "a" and lease.replication == 1 and not lease.failures:
        raise Unrebuildable("this", "that")
    return simulate(lease)


def processes():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


class Outputs(Case):
    def test_a_returned_dict_answers_a_constrained_question(self):
        study = self.create(budget=90, common_seeds=True, **QUESTION)
        self.assertEqual(study.run(gain_and_safety)["selected"], ["b"])
        for row in study.observations():
            self.assertEqual(row["values"]["safe"], row["design"] != "c")

    def test_a_missing_output_is_the_simulators_failure(self):
        study = self.create(budget=1000, **QUESTION)
        with self.assertRaisesRegex(ocba.SimulatorError, "never worked.*safe"):
            study.run(lambda lease: {"gain": 1})
        self.assertEqual({design["state"] for design in study.designs()}, {"open"})

    def test_by_hand(self):
        study = self.create(common_seeds=True, **QUESTION)
        first, second = study.next(2)
        study.tell(first, gain_and_safety(first), duration=7)
        study.tell(second, {"gain": 1, "safe": 2})
        self.assertIn("safe", next(study.failures())["error"])
        study.tell("c", {"gain": 3, "safe": True, "note": 5}, replication=9)
        with self.assertRaisesRegex(ocba.APIError, "gian"):
            study.tell("c", {"gian": 3, "safe": 1}, replication=10)
        leased, told = study.observations()
        study.correct(told["id"], {"gain": 4}, reason="misread")
        _, told = study.observations()
        self.assertEqual((leased["duration"], told["replication"], told["values"]),
                         (7, 9, {"gain": 4, "safe": 1, "note": 5}))

    def test_an_exception_that_cannot_be_pickled_is_still_just_a_failure(self):
        study = self.create(budget=12)
        with processes() as pool:
            study.run(raise_oddly_once, executor=pool)
        failure, = study.failures()
        self.assertRegex(failure["error"], r"(?s)raise_oddly_once.*this and that")


class Timing(Case):
    def test_the_duration_is_the_calls_own_and_not_its_wait_in_the_pool(self):
        study = self.create(budget=9)
        with ThreadPoolExecutor(1) as pool:
            began = time.monotonic()
            study.run(lambda lease: time.sleep(0.03) or lease.seed, executor=pool, jobs=9,
                      worker="me")
            elapsed = time.monotonic() - began
        rows = list(study.observations())
        self.assertTrue(all(row["duration"] >= 0.03 and row["worker"] == "me" for row in rows))
        self.assertLess(sum(row["duration"] for row in rows), elapsed)

    def test_a_timeout_counts_as_a_value_wherever_the_call_runs(self):
        for make_pool in nullcontext, lambda: ThreadPoolExecutor(2), processes:
            with make_pool() as pool, self.subTest(pool=pool):
                study = self.create(budget=9)
                study.run(hang_twice, executor=pool, timeout=0.5, timeout_value=-1)
                self.assertEqual(sorted(row["value"] for row in study.observations())[:3],
                                 [-1, -1, 2])
                self.assertEqual(list(study.failures()), [])
                study.delete()
        self.assertIs(signal.getsignal(signal.SIGALRM), signal.SIG_DFL)

    def test_without_a_value_a_timeout_is_a_failure(self):
        study = self.create(budget=9)
        study.run(hang_twice, timeout=0.5)
        self.assertEqual(["timed out after 0.5 s" in item["error"] for item in study.failures()],
                         [True, True])

    def test_a_simulator_may_keep_its_own_time(self):
        study = self.create(budget=9)
        study.run(lambda lease: subprocess.run(["sleep", "600"], timeout=0.01), timeout_value=7)
        self.assertEqual({row["value"] for row in study.observations()}, {7})

    def test_time_spent_suspended_does_not_count(self):
        study = self.create(budget=9)
        with subprocess.Popen([sys.executable, "-c", SUSPENDED, study.name],
                              env=clean_environment(self.daemon.client_env)) as worker:
            self.assertTrue(os.WIFSTOPPED(os.waitpid(worker.pid, os.WUNTRACED)[1]))
            time.sleep(2.1)
            worker.send_signal(signal.SIGCONT)
            self.assertEqual(worker.wait(PATIENCE), 0)
        self.assertEqual(list(study.failures()), [])


class Ending(Case):
    def test_the_warnings_are_logged(self):
        study = self.create(budget=9)
        with self.assertLogs("ocba") as logs:
            status = study.run(lambda lease: MEANS[lease.design])
        self.assertTrue(status["warnings"])
        for warning, line in zip(status["warnings"], logs.output, strict=True):
            self.assertIn(warning, line)

    def test_a_result_waits_for_a_locked_study(self):
        def lock_once(lease):
            if not list(study.audit(action="lock")):
                study.lock(reason="an audit")
                pool.submit(lambda: time.sleep(0.2) or study.unlock(reason="done"))
            return simulate(lease)

        study = self.create(budget=9)
        with ThreadPoolExecutor(1) as pool:
            study.run(lock_once)
        self.assert_spent(study, 9)

    def test_finish_resume_and_the_views_of_params(self):
        study = self.create(designs=[{"name": str(x), "params": {"x": x}} for x in range(5)])
        self.assertEqual(study.finish(reason="enough")["finish_reason"], "ended")
        self.assertEqual(study.resume(reason="not yet")["state"], "running")
        self.assertEqual([design["name"] for design in study.designs(where="x>=1,x<3")],
                         ["1", "2"])
        self.assertEqual(study.params(), self.client.request("GET", f"{study._path}/params"))
        self.assertEqual(len(study.map("x")["cells"]), 5)

    def test_a_study_too_large_for_one_request_is_sent_in_parts(self):
        with mock.patch.multiple("ocba._client", MOST_DESIGNS_AT_ONCE=4, PART_SIZE=3):
            for designs in 10, [str(number) for number in range(1, 11)]:
                self.create(designs=designs)
                study = self.create(designs=designs)
                self.assertEqual([design["name"] for design in study.designs()],
                                 [str(number) for number in range(1, 11)])
                self.assertTrue(study.next())
                study.delete()

    def test_designs_whose_params_overfill_a_request_are_sent_in_parts(self):
        designs = [{"name": str(i), "params": {"note": "x" * 100}} for i in range(10)]
        with mock.patch("ocba._client.PART_SIZE", 3), \
                mock.patch("ocba._transport.MAX_BODY_BYTES", 1000):
            self.assertEqual(self.create(designs=designs).status()["design_count"], 10)

    def test_a_refused_part_leaves_no_study(self):
        with mock.patch.multiple("ocba._client", MOST_DESIGNS_AT_ONCE=4, PART_SIZE=3):
            self.assert_refused("design_exists", self.create, designs=list("abcdefa"))
            self.assertEqual(self.create(designs=list("abcdefg")).status()["design_count"], 7)

    def test_on_the_way_out_a_refused_result_costs_no_others(self):
        study = self.create(outputs=[{"name": "value", "low": 0}])
        results = [-1, 5, 6]

        class Interrupted(Executor):
            def submit(self, function, /, *arguments):
                if not results:
                    raise KeyboardInterrupt
                future = Future()
                future.set_result(function(*arguments))
                return future

        with self.assertRaises(KeyboardInterrupt):
            study.run(lambda _: results.pop(0), executor=Interrupted(), jobs=4)
        self.assertEqual([item["value"] for item in study.observations()], [5, 6])

    def test_a_timeout_value_must_give_every_output_that_is_needed(self):
        def hang(_):
            raise TimeoutError

        study = self.create(**QUESTION)
        with self.assertRaisesRegex(ValueError, "every result needs 'safe'"):
            study.run(hang, timeout_value=-9)
        study.delete()
        study = self.create(outputs=["note", "gain"], objective="gain", budget=9)
        study.run(hang, timeout_value=-9)
        self.assertEqual([item["values"]["gain"] for item in study.observations()], [-9] * 9)
