"""The commands of the pages for simulation users, run as they stand."""

import csv
import importlib.util
import os
import re
import select
import subprocess
import unittest
from pathlib import Path

from pages import PageTest, shell_blocks
from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment

INSTALLED = {"PATH": f"{BUILD}:{os.defpath}"}


def page_text(name):
    return (ROOT / "docs" / name).read_text()


class SimulationPages(PageTest):
    def start_daemon(self, script, folder):
        """Runs a script that ends in ocbad, but on a free loopback port. Gives that port."""
        script = script.replace("0.0.0.0:8765", "127.0.0.1:0").replace("\nocbad ", "\nexec ocbad ")
        daemon = subprocess.Popen(["sh", "-ec", script], cwd=folder, text=True,
                                  env=clean_environment(INSTALLED), stdout=subprocess.PIPE,
                                  stderr=subprocess.DEVNULL)
        self.addCleanup(daemon.communicate)
        self.addCleanup(daemon.terminate)
        self.assertTrue(select.select([daemon.stdout], [], [], PATIENCE)[0])
        return daemon.stdout.readline().rpartition(":")[2].strip()

    def run_page(self, name):
        with Daemon() as daemon:
            return self.run_script("".join(shell_blocks(f"docs/{name}")),
                                   self.folder_like_a_checkout(),
                                   {**daemon.client_env, **INSTALLED})

    def test_the_story_goes_from_a_laptop_to_a_farm(self):
        steps = shell_blocks("docs/simulations.md")
        by_hand, first, further, export, serve, create, work, read = (
            step.replace("head-node", "localhost") for step in steps)
        folder = self.folder_like_a_checkout()

        def run(script):
            return self.run_script(script, folder, INSTALLED)

        self.assertEqual(run(by_hand).split(), re.findall(r"# (\S+)", by_hand))
        self.assertIn("(the budget is spent): 25 of 25 observed", run(first))
        self.assertRegex(run(further), r"the confidence stop is met.*\nagents=10 is best")
        self.assertIn("'agents=10' has the lowest mean", run(export))

        port = self.start_daemon(serve, folder)
        create, work = (script.replace(":8765", f":{port}") for script in (create, work))
        run(create)
        run(work)
        same_terminal = create.splitlines()[0]
        shown = run(f"{same_terminal}\n{read}")
        self.assertRegex(shown, r"the confidence stop is met.*\nagents=10,places=\d+ is best")
        self.assertIn("times less noisy", shown)
        with Path(folder, "designs.csv").open() as table:
            self.assertEqual(len(list(csv.DictReader(table))), 12)

    def test_the_page_on_questions_prints_what_it_shows(self):
        printed = self.run_page("questions.md")
        shown = re.findall(r"```text\n(.*?)```", page_text("questions.md"), re.DOTALL)
        self.assertEqual(len(shown), 2)
        for block in shown:
            self.assertIn(block, printed)
        self.assertIn("stock is finished (the confidence stop is met)", printed)
        self.assertRegex(printed, r"differences are [\d.]+ times less noisy")
        self.assertIn("compared on the replications that they share", printed)

    def test_one_correlated_prior_serves_a_simulation_and_a_study(self):
        printed = self.run_page("choosing.md")
        self.assertIn("a correlated prior", printed)
        self.assertIn("Created doses: 5 designs", printed)

    @unittest.skipUnless(importlib.util.find_spec("simpy"), "Debian 13 does not package SimPy 3")
    def test_the_constrained_clinic(self):
        script, = re.findall(r"^    (.*constrained\.py)$", page_text("questions.md"), re.MULTILINE)
        shown = self.run_script(script, self.folder_like_a_checkout(), INSTALLED)
        self.assertIn("best: 3 nurses, 5 doctors", shown)

    def test_every_warning_is_explained(self):
        source = (ROOT / "server/study/report/warnings.c").read_text()
        codes = re.findall(r'^    \{"(\w+)", ', source, re.MULTILINE)
        explained = page_text("results.md").partition("\n## Warnings\n")[2]
        self.assertCountEqual(re.findall(r"^\| `(\w+)` \|", explained, re.MULTILINE), codes)
