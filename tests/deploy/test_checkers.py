"""The metrics and the systemd unit, as judged by Prometheus's and systemd's own checkers."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import ocba
from support.daemon import BUILD, ROOT, Daemon


class Checkers(unittest.TestCase):
    def assert_silent(self, *command, **options):
        done = subprocess.run(command, capture_output=True, text=True, **options)
        self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ""))

    def test_promtool_accepts_the_metrics(self):
        with Daemon() as daemon:
            client = ocba.connect(daemon.url, token="")
            client.create("empty", goal="max", designs=2, budget=20)
            client.create("done", goal="max", designs=2, budget=20).run(lambda lease: lease.seed)
            metrics = daemon.request("GET", "/metrics", expect=200).text
        self.assertIn('ocbad_study_observed{study="done"} 20\n', metrics)
        self.assert_silent("promtool", "check", "metrics", input=metrics)

    def test_systemd_accepts_the_unit(self):
        with tempfile.TemporaryDirectory() as folder:
            unit = Path(folder, "ocbad.service")
            shipped = (ROOT / "docker/ocbad.service").read_text()
            unit.write_text(shipped.replace("/usr/bin", str(BUILD)))
            self.assert_silent("systemd-analyze", "verify", "--man=no", unit)
