"""The requests of docs/api.md, in the order in which it shows them."""

import json

from pages import PageTest, shell_blocks
from support.daemon import Daemon


class ApiPage(PageTest):
    def test_each_request_does_what_the_page_says(self):
        with Daemon() as daemon:
            script = "".join(shell_blocks("docs/api.md"))
            shown = self.run_script(script.replace("http://127.0.0.1:8765", daemon.url),
                                    daemon.folder)
            replies = [json.loads(line) for line in shown.splitlines()]
            corrected = daemon.call("GET", "/v1/studies/staffing")
            in_parts = daemon.call("GET", "/v1/studies/line")

        self.assertEqual([reply for reply in replies if "code" in reply], [])
        filtered = replies[4]
        self.assertEqual([design["name"] for design in filtered["designs"]], ["two-nurses"])
        self.assertEqual((corrected["budget"], corrected["designs"][0]["mean"]), (3000, 47))
        self.assertEqual((in_parts["state"], in_parts["design_count"]), ("running", 4))
