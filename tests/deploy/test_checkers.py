"""The metrics and the systemd unit, as judged by Prometheus's and systemd's own checkers."""

import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import ocba
from support.daemon import BUILD, ROOT, Daemon

ALERTS = ROOT / "docker/alerts.yml"


class Checkers(unittest.TestCase):
    def assert_silent(self, *command, **options):
        done = subprocess.run(command, capture_output=True, text=True, **options)
        self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ""))

    def assert_promtool_passes(self, unit_tests):
        with tempfile.NamedTemporaryFile("w") as file:
            json.dump(unit_tests, file)
            file.flush()
            done = subprocess.run(["promtool", "test", "rules", file.name], capture_output=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_promtool_accepts_the_metrics(self):
        with Daemon() as daemon:
            client = ocba.connect(daemon.url, token="")
            client.create("empty", goal="max", designs=2, budget=20)
            client.create("done", goal="max", designs=2, budget=20).run(lambda lease: lease.seed)
            metrics = daemon.request("GET", "/metrics", expect=200).text
        self.assertIn('ocbad_study_observed{study="done"} 20\n', metrics)
        self.assert_silent("promtool", "check", "metrics", input=metrics)

    def test_the_alerts_pass_promtool_and_use_metrics_that_exist(self):
        subprocess.run(["promtool", "check", "rules", ALERTS], check=True, capture_output=True)
        with Daemon(tls=True) as daemon:
            served = set(re.findall(r"^ocbad_\w+", daemon.request("GET", "/metrics").text, re.M))
        self.assertLessEqual(set(re.findall(r"ocbad_\w+", ALERTS.read_text())), served)

    def test_the_alerts_fire_in_trouble_and_not_otherwise(self):
        series = {  # a sample a minute: when all is well, and when nothing is
            'up{job="ocbad"}': ("1x99", "0x99"),
            "ocbad_commit_failures_total": ("3x99", "0+1x99"),
            "ocbad_corruptions_total": ("0x99", "1x99"),
            "ocbad_database_bytes": ("1e9x99", "1e9x99"),
            "ocbad_disk_free_bytes": ("9e9x99", "1e9x99"),
            "ocbad_wal_bytes": ("5e7x99", "2e8x99"),
            'ocbad_request_duration_seconds_bucket{kind="write",le="0.1"}': ("0+9x99", "0x99"),
            'ocbad_request_duration_seconds_bucket{kind="write",le="10"}': ("0+9x99", "0+9x99"),
            'ocbad_request_duration_seconds_bucket{kind="write",le="+Inf"}': ("0+9x99", "0+9x99"),
            "ocbad_backup_failures_total": ("0x99", "0+1x99"),
            "ocbad_last_backup_timestamp_seconds": ("0x99", "-1e6x99"),
            "ocbad_certificate_expiry_timestamp_seconds": ("9e6x99", "9e5x99"),
        }
        tests = [{"interval": "1m",
                  "input_series": [{"series": name, "values": values[case]}
                                   for name, values in series.items()],
                  "promql_expr_test": [{"expr": 'count(ALERTS{alertstate="firing"}) or vector(0)',
                                        "eval_time": "90m", "exp_samples": [{"value": firing}]}]}
                 for case, firing in enumerate((0, ALERTS.read_text().count("- alert:")))]
        self.assert_promtool_passes({"rule_files": [str(ALERTS)], "tests": tests})

    def test_the_manuals_panels_show_what_they_say(self):
        queries = re.findall(r"(?m)^\|.*`(.*ocbad_study.*)`",
                             (ROOT / "docs/dashboard.md").read_text())
        series = {"ocbad_study_log10_pfs": "-1x10", "ocbad_study_budget": "1200x10",
                  "ocbad_study_observed": "0+60x10"}
        wrong_pick, budget_used, results_a_minute = 0.1, 0.5, 60
        expected = zip(queries, (wrong_pick, budget_used, results_a_minute), strict=True)
        test = {"interval": "1m",
                "input_series": [{"series": name, "values": values}
                                 for name, values in series.items()],
                "promql_expr_test": [{"expr": query, "eval_time": "10m",
                                      "exp_samples": [{"value": value}]}
                                     for query, value in expected]}
        self.assert_promtool_passes({"tests": [test]})

    def test_systemd_accepts_the_unit(self):
        with tempfile.TemporaryDirectory() as folder:
            unit = Path(folder, "ocbad.service")
            shipped = (ROOT / "docker/ocbad.service").read_text()
            unit.write_text(shipped.replace("/usr/bin", str(BUILD)))
            self.assert_silent("systemd-analyze", "verify", "--man=no", unit)
