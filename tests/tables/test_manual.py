"""Runs the commands of docs/spreadsheets.md."""

import os
import re
import subprocess
import unittest

from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment


class ManualTest(unittest.TestCase):
    def test_the_commands_print_what_the_page_shows(self):
        page = (ROOT / "docs/spreadsheets.md").read_text()
        script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
        shown, = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
        with Daemon() as daemon:
            env = clean_environment({**daemon.client_env, "PATH": f"{BUILD}:{os.environ['PATH']}"})
            done = subprocess.run(["sh", "-ec", script], cwd=daemon.folder, env=env, text=True,
                                  capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn(shown, done.stdout)
