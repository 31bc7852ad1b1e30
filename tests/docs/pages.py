"""Runs the commands that a page of the manual shows."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.daemon import BUILD, PATIENCE, ROOT, clean_environment


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


class PageTest(unittest.TestCase):
    def run_script(self, script, folder, env=None):
        """As in a new shell, outside the make that runs these tests."""
        env = {name: value for name, value in clean_environment(env).items()
               if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS", "VARIANT")}
        done = subprocess.run(["sh", "-ec", script], cwd=folder, capture_output=True, text=True,
                              env=env, timeout=10 * PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def folder_like_a_checkout(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        Path(folder.name, "build").symlink_to(BUILD)
        Path(folder.name, "clients").symlink_to(ROOT / "clients")
        return folder.name
