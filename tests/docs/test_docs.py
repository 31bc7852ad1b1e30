"""The README's own commands, and the manual's links."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment

LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


class Docs(unittest.TestCase):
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

    def test_the_readme_goes_from_a_clone_to_an_answer(self):
        build, run = shell_blocks("README.md")[0].split("\n", 1)
        self.run_script(build, ROOT)
        folder = self.folder_like_a_checkout()
        shown = self.run_script(run, folder)
        # Dose 4 is the best. The study's seed is random, so a neighbour may win.
        self.assertRegex(shown, r"300 of 300 observed.*\ndose=[345] is best")
        self.assertEqual(self.run_script(run, folder), shown)

    def test_the_readme_shows_the_loop(self):
        with Daemon() as daemon:
            script = shell_blocks("README.md")[1].replace("http://127.0.0.1:8765", daemon.url)
            created, work, told, status = map(json.loads,
                                              self.run_script(script, ROOT).splitlines())
        self.assertEqual((created["state"], told["accepted"]), ("running", 1))
        self.assertEqual((status["observed"], status["best"]), (1, work["leases"][0]["design"]))

    def test_the_constrained_clinic(self):
        script, = (block for block in shell_blocks("docs/examples.md") if "constrained.py" in block)
        shown = self.run_script(script, self.folder_like_a_checkout(),
                                {"PATH": f"{BUILD}:{os.defpath}"})
        self.assertIn("best: 3 nurses, 5 doctors", shown)

    def test_every_link_leads_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for path, anchor in LINK.findall(page.read_text()):
                with self.subTest(page=page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_readme_lists_every_page(self):
        readme = (ROOT / "README.md").read_text()
        self.assertEqual([page.name for page in ROOT.glob("docs/*.md")
                          if f"(docs/{page.name})" not in readme], [])
