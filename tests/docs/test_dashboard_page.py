"""The story of docs/dashboard.md: a study on a wall display."""

import csv
import json
import os
import re

from pages import PageTest, shell_blocks
from support.daemon import BUILD, ROOT, Daemon


def metric_names(text):
    return set(re.findall(r"ocbad_\w+(?=\{)", text))


class DashboardPage(PageTest):
    def test_a_viewer_reads_the_status_history_events_and_metrics(self):
        page = (ROOT / "docs/dashboard.md").read_text()
        with Daemon(admin_token=True) as daemon:
            shown = self.run_script("".join(shell_blocks("docs/dashboard.md")), daemon.folder,
                                    {**daemon.client_env, "PATH": f"{BUILD}:{os.environ['PATH']}"})
            history = list(csv.reader((daemon.folder / "history.csv").read_text().splitlines()))

        status, first, second = (json.loads(line) for line in re.findall(r"(?m)^\{.*", shown))
        self.assertEqual((status["state"], status["best"]), ("finished", "nurses=2"))
        self.assertLess(status["log10_pfs"], 0)
        self.assertLess(first["mean"], second["mean"])
        self.assertEqual((history[0][0], history[-1][0], history[-1][2]), ("1", "400", "nurses=2"))
        self.assertIn(re.search(r"(?m)^nurses=2 leads .*", page)[0], shown)
        self.assertEqual(metric_names(shown), metric_names(page))
