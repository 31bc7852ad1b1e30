"""The README's own commands, and the manual's links."""

import json
import re
import subprocess
import unittest

from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment

LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


class Docs(unittest.TestCase):
    def run_block(self, daemon, block):
        """Runs it as written, but on the test's own port and build."""
        script = block.replace("http://127.0.0.1:8765", daemon.url).replace("build/", f"{BUILD}/")
        done = subprocess.run(["sh", "-ec", script], cwd=ROOT, capture_output=True, text=True,
                              env=clean_environment(daemon.client_env), timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_the_readme_runs_a_study(self):
        _, by_curl, by_worker = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(),
                                           re.DOTALL)
        with Daemon() as daemon:
            created, work, told, status = map(json.loads,
                                              self.run_block(daemon, by_curl).splitlines())
            self.assertEqual(created["state"], "running")
            self.assertEqual(told["accepted"], 1)
            self.assertEqual((status["observed"], status["best"]), (1, work["leases"][0]["design"]))

            shown = self.run_block(daemon, by_worker)
            status = daemon.call("GET", "/v1/studies/doses")
            self.assertEqual((status["state"], status["observed"]), ("finished", 150))
            self.assertIn(f"{status['best']} is best", shown)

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
