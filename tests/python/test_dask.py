"""The staffing example on a real Dask cluster that loses a worker."""

import importlib.util
import json
import subprocess
import sys
import unittest

from case import Case
from support.daemon import ROOT, clean_environment, wait_until

BUDGET = 150
WAITS_ON_DASK = """
import sys, time, distributed, ocba
with distributed.Client(sys.argv[1], timeout=3) as dask:
    ocba.connect().open(sys.argv[2]).run(lambda lease: time.sleep(600), jobs=3,
                                         executor=dask.get_executor())
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class StaffingOnDask(Case):
    def start(self, name, *arguments):
        """Runs Python in the daemon's folder, and returns the process and its log."""
        log = self.daemon.folder / f"{name}.log"
        with open(log, "w") as output:
            process = subprocess.Popen([sys.executable, *arguments], cwd=self.daemon.folder,
                                       env=clean_environment(self.daemon.client_env),
                                       stdout=output, stderr=subprocess.STDOUT)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process, log

    @unittest.skipUnless(importlib.util.find_spec("simpy"), "Debian 13 does not package SimPy 3")
    def test_the_study_ends_at_its_budget_though_a_worker_is_killed(self):
        address_file = self.daemon.folder / "scheduler.json"
        common = [*LOOPBACK, "--scheduler-file", address_file]
        self.start("scheduler", "-m", "distributed.cli.dask_scheduler", "--port", "0", *common)
        workers = [self.start(name, "-m", "distributed.cli.dask_worker", "--no-nanny", "--nthreads",
                              "1", "--local-directory", name, *common) for name in ("one", "two")]
        for _, log in workers:
            wait_until(lambda: "Registered to" in log.read_text(), 120, "a Dask worker")
        example, output = self.start("example", ROOT / "clients/examples/staffing/on_dask.py",
                                     "--scheduler", json.loads(address_file.read_text())["address"],
                                     "--budget", str(BUDGET))

        wait_until(lambda: list(self.client.studies()), 120, "the study")
        study = self.client.open("clinic")
        # While this lease is out, the study cannot finish before the kill.
        held, = wait_until(study.next)
        wait_until(lambda: study.status()["observed"] >= 40, 120, "results")
        workers[0][0].kill()
        study.release(held)

        self.assertEqual(example.wait(120), 0, output.read_text())
        self.assert_spent(study, BUDGET)
        self.assertEqual(len({item["seed"] for item in study.observations()}), BUDGET)
        self.assertIn(f"best: {study.status()['best']}", output.read_text())

    def test_a_dead_scheduler_is_no_failure_of_the_simulator(self):
        address_file = self.daemon.folder / "doomed.json"
        scheduler, _ = self.start("doomed", "-m", "distributed.cli.dask_scheduler", "--port", "0",
                                  *LOOPBACK, "--scheduler-file", address_file)
        wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"), 120)
        study = self.create()
        self.addCleanup(study.delete)
        script, output = self.start("waiting", "-c", WAITS_ON_DASK,
                                    json.loads(address_file.read_text())["address"], study.name)
        wait_until(lambda: study.status()["pending"] == 3, 120, "leases")
        scheduler.kill()
        self.assertEqual(script.wait(120), 1)
        self.assertNotIn("SimulatorError", output.read_text())
        self.assertEqual((self.lease_states(study), list(study.failures())), (["released"] * 3, []))
