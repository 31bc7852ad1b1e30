"""The examples in docs/python.md, run as they stand."""

import re
import subprocess
import sys

import ocba
from case import Case
from support.daemon import BUILD, PATIENCE, ROOT, clean_environment


class Manual(Case):
    def test_the_examples_finish_their_studies(self):
        page = (ROOT / "docs/python.md").read_text()
        script = self.daemon.folder / "example.py"
        env = clean_environment({**self.daemon.client_env, "PATH": str(BUILD)})
        for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
            script.write_text(example)
            subprocess.run([sys.executable, script], env=env, cwd=self.daemon.folder,
                           stdout=subprocess.DEVNULL, check=True, timeout=PATIENCE)
        self.assertEqual({study["name"]: study["state"] for study in self.client.studies()},
                         {"ward": "finished", "loop": "finished"})
        with ocba.local(self.daemon.folder / "staffing.db", program=BUILD / "ocbad") as client:
            self.assertEqual(client.open("staffing").status()["observed"], 300)
