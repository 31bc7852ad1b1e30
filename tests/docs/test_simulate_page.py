"""The commands of docs/simulate.md, and the tables that it shows."""

import os
import re

from pages import PageTest
from support.daemon import BUILD, ROOT

COMMANDS_AND_TABLE = re.compile(r"```sh\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


class SimulatePage(PageTest):
    def test_the_commands_run_and_print_the_tables_that_the_page_shows(self):
        examples = COMMANDS_AND_TABLE.findall((ROOT / "docs/simulate.md").read_text())
        self.assertTrue(any(table for _, table in examples))
        for script, table in examples:
            if not table:  # a few studies are enough to show that it runs
                script = script.replace("ocba simulate", "ocba simulate --reps 10")
            with self.subTest(script=script):
                self.assertIn(table, self.run_script(script, self.folder_like_a_checkout(),
                                                     {"PATH": f"{BUILD}:{os.environ['PATH']}"}))
