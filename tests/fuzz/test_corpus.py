"""The request fuzzer starts from every route, since it would rarely put one together itself."""

import json
import re
import unittest

from support.daemon import ROOT


class Corpus(unittest.TestCase):
    def test_every_route_has_a_line(self):
        api = json.loads((ROOT / "schema/openapi.json").read_text())
        lines = "\n".join(file.read_text(errors="replace")
                          for file in (ROOT / "tests/fuzz/corpus/request").iterdir())
        routes = [f"{method.upper()} {path}" for path, methods in api["paths"].items()
                  for method in methods if method != "parameters"]
        patterns = {route: re.sub(r"{\w+}", "[^/ \n]+", route) for route in routes}
        self.assertEqual([route for route, pattern in patterns.items()
                          if not re.search(f"(?m)^{pattern}([? ]|$)", lines)], [])
