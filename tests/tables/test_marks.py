"""Tokens and JSON as Windows tools save them: with a byte-order mark, and often in UTF-16."""

from pathlib import Path

from case import StudyCase
from support.daemon import Daemon

FILES = Path(__file__).parent / "files/formats"
TOKEN = "testing-token-0123456789abcdef"


class MarksTest(StudyCase):
    def test_a_token_file_works_for_the_daemon_and_the_command_line(self):
        wide = self.daemon.folder / "token-utf16.txt"
        wide.write_text(TOKEN + "\r\n", encoding="utf-16")
        for file in (FILES / "token-bom.txt", wide):
            with Daemon(arguments=["--admin-token-file", file]) as daemon:
                daemon.request("GET", "/v1/studies", expect=401)
                daemon.request("GET", "/v1/studies", token=TOKEN, expect=200)
                daemon.ocba("list", "--token-file", file)

    def test_json_in_utf16_is_read_from_a_file_and_in_a_request(self):
        self.create(["A", "B"])
        self.daemon.ocba("tell", self.name, "--file", FILES / "results-utf16.json")
        self.assertEqual(self.posterior()["A"][:2], (1, 4))
        body = (FILES / "results-utf16.json").read_bytes()
        self.daemon.request("POST", self.path + "/observations", body, expect=200)
        self.assertEqual(self.posterior()["A"][:2], (2, 4))
        problem = self.daemon.request("POST", self.path + "/observations", body[:-1], expect=400)
        self.assertIn("byte-order mark", problem.json["detail"])
