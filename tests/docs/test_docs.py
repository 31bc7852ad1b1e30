"""The README's own commands, and the manual's links."""

import json
import re

from pages import PageTest, shell_blocks
from support.daemon import ROOT, Daemon

LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


class Docs(PageTest):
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
