"""A daemon for each class of tests, and a study name and a folder for each test."""

import json
import tempfile
import unittest
from pathlib import Path

from support.daemon import PATIENCE, Daemon, assert_no_sanitizer_report


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class CliCase(unittest.TestCase):
    daemon_options = {}

    @classmethod
    def setUpClass(cls):
        cls.daemon = Daemon(**cls.daemon_options)
        cls.addClassCleanup(cls.daemon.close)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.study = self._testMethodName[5:60]
        self.path = f"/v1/studies/{self.study}"

    def create(self, **fields):
        return self.daemon.call("POST", "/v1/studies", {
            "name": self.study, "goal": "max", "budget": 8, "designs": ["a", "b"], "seed": 1,
            **fields})

    def get(self, route=None):
        """The status, or the items of one of the study's lists."""
        if not route:
            return self.daemon.call("GET", self.path)
        return self.daemon.call("GET", f"{self.path}/{route}")[route.partition("?")[0]]

    def ocba(self, command, *arguments, **options):
        """Runs a command on this test's study, in its folder."""
        return self.daemon.ocba(command, self.study, *arguments, cwd=self.folder, **options)

    def json(self, command, *arguments, **options):
        return json.loads(self.ocba(command, "--json", *arguments, **options).stdout)

    def refused(self, status, message, command, *arguments, **options):
        done = self.ocba(command, *arguments, check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(message, done.stderr)
        return done

    def start_worker(self, *arguments, **options):
        worker = self.daemon.spawn_ocba("work", self.study, *arguments, cwd=self.folder, **options)
        self.addCleanup(worker.__exit__, None, None, None)
        self.addCleanup(worker.kill)
        return worker

    def finish(self, worker, status=0):
        """Waits for the worker, and returns its two outputs."""
        out, err = worker.communicate(timeout=PATIENCE)
        assert_no_sanitizer_report(err)
        self.assertEqual(worker.returncode, status, err)
        return out, err

    def lines(self, name):
        path = self.folder / name
        return path.read_text().splitlines() if path.exists() else []
