"""ocba.local: a private daemon on a file."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import ocba
from case import MEANS, simulate
from support.daemon import BUILD, clean_environment, wait_until

# The pool's forked workers outlive their parent, with its end of the daemon's socket.
VICTIM = """
import multiprocessing, os, sys, time, ocba
from concurrent.futures import ProcessPoolExecutor

def simulate(lease):
    if lease.id == 6:
        print("waiting", flush=True)
        time.sleep(600)
    return lease.seed

study = ocba.local(sys.argv[1]).create("s", goal="max", designs=["a", "b"], budget=20)
with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
    study.run(simulate, executor=pool, worker="a name that shows no pid")
"""


class Local(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = Path(folder.name, "study.db")
        self.address = Path(folder.name, "study.db.address")

    def local(self):
        return ocba.local(self.file, program=BUILD / "ocbad")

    def test_a_study_outlasts_its_daemon(self):
        with self.local() as client:
            study = client.create("s", goal="max", designs=list(MEANS), budget=30, seed=1)
            self.assertEqual(study.run(simulate)["best"], "c")
            with self.assertRaises(ocba.APIError) as caught:
                next(ocba.connect(client.dashboard.partition("/#")[0], token="").studies())
            self.assertEqual(caught.exception.status, 401)
        self.assertFalse(self.address.exists())
        self.assertRaisesRegex(ocba.Unreachable, "closed", study.status)
        with self.local() as client:
            self.assertEqual(client.open("s").status()["observed"], 30)

    def test_a_notebook_may_open_the_file_again(self):
        with self.local() as first:
            first.create("s", goal="max", designs=2, budget=30)
            second = self.local()
        with second:
            self.assertEqual([study["name"] for study in second.studies()], ["s"])
        wait_until(lambda: not self.address.exists())

    def test_after_kill_9_the_daemon_ends_and_the_study_resumes_at_once(self):
        env = clean_environment({"PATH": f"{BUILD}:{os.defpath}"})
        with subprocess.Popen([sys.executable, "-c", VICTIM, self.file], env=env,
                              stdout=subprocess.PIPE, start_new_session=True) as victim:
            self.addCleanup(os.killpg, victim.pid, 9)
            self.assertEqual(victim.stdout.readline(), b"waiting\n")
            victim.kill()
        wait_until(lambda: not self.address.exists())
        with self.local() as client:
            seen = []
            status = client.open("s").run(lambda lease: seen.append(lease) or lease.seed)
        self.assertEqual((status["observed"], status["failures"], len(seen)), (20, 0, 15))

    def test_it_says_why_it_cannot_start(self):
        self.assertRaisesRegex(ocba.Error, "make install", ocba.local, self.file,
                               program="no-such-ocbad")
        self.file.write_text("not a database, but long enough to look into\n")
        self.assertRaisesRegex(ocba.Error, "not an ocbad database", self.local)
