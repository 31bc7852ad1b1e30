"""Runs the commands of docs/trials.md."""

import os
import re
import subprocess
import unittest

from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment


class ManualTest(unittest.TestCase):
    def test_the_coordinators_page_works_as_written(self):
        page = (ROOT / "docs/trials.md").read_text()
        script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
        with Daemon(admin_token=True) as daemon:
            env = clean_environment({**daemon.client_env, "PATH": f"{BUILD}:{os.environ['PATH']}"})
            done = subprocess.run(["sh", "-ec", script], cwd=daemon.folder, env=env, text=True,
                                  capture_output=True, timeout=3 * PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        for line in re.findall(r"(?m)^(?:ocba-u|Imported|Verified|Each assign|The stored).*", page):
            self.assertIn(line, done.stdout)
