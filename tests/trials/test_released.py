"""Trials that release 0.1.0 ran verify today, from their exports and from their database."""

import gzip
import tempfile
import unittest
from pathlib import Path

from support.daemon import Daemon, run_ocba

RELEASED = Path(__file__).parent / "released"
TRAILS = {path.name.removesuffix(".csv.gz"): gzip.decompress(path.read_bytes())
          for path in RELEASED.glob("*.csv.gz")}


class ReleasedTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = Path(folder.name, "file")

    def open_database(self):
        self.file.write_bytes(gzip.decompress((RELEASED / "trials.sqlite.gz").read_bytes()))
        daemon = Daemon(database=self.file)
        self.addCleanup(daemon.close)
        return daemon

    def verify_file(self, content):
        self.file.write_bytes(content)
        return run_ocba("audit", "verify", "--file", self.file, check=False)

    def test_each_export_verifies(self):
        self.assertEqual(len(TRAILS), 7)
        for name, trail in TRAILS.items():
            with self.subTest(name):
                self.assertEqual(self.verify_file(trail).stderr, "")

    def test_an_export_verifies_as_powershell_or_an_editor_saves_it(self):
        for encoding in ["utf-16", "utf-8-sig"]:
            done = self.verify_file(TRAILS["minutes"].decode().encode(encoding))
            self.assertIn("3 entries is intact", done.stdout)

    def test_a_damaged_export_names_its_entry(self):
        whole = TRAILS["minutes"]
        for damaged, message in [(whole[:whole.index(b"graded")], "entry 3: its quotes"),
                                 (whole.replace(b"board:\r\n", b"board:\n"), "entry 3: its hash"),
                                 (whole.replace(b",enrol,", b",enrol,,"), "entry 2: it has 10"),
                                 (b"", "not an audit trail"), (b"a,b\n1,2\n", "not an audit")]:
            self.assertIn(message, self.verify_file(damaged).stderr)

    def test_each_trial_goes_on_and_still_verifies(self):
        daemon = self.open_database()
        for name, trail in TRAILS.items():
            with self.subTest(name):
                for i in range(12):
                    subjects = f"/v1/studies/{name}/subjects"
                    if daemon.request("POST", subjects, {"subject": f"T{i}"}).status == 201:
                        daemon.call("PUT", f"{subjects}/T{i}/outcome", {"value": 3.0 ** (i % 5)})
                head = trail.rstrip().rpartition(b",")[2].decode()
                daemon.ocba("audit", "verify", name, "--head", head)

    def test_earlier_unblindings_and_ids_are_known(self):
        daemon = self.open_database()
        study = "/v1/studies/equal"
        counts = daemon.call("GET", study)["trial"]
        self.assertEqual((counts["unblindings"], counts["unblinded_subjects"]), (3, 2))
        self.assertEqual(daemon.call("GET", study + "/report")["outcomes_after_unblinding"], ["S8"])
        reply = daemon.request("POST", study + "/subjects", {"subject": "élan"}, expect=409)
        self.assertEqual(reply.json["code"], "similar_subject")

    def test_a_stop_of_theirs_still_lets_go(self):
        daemon = self.open_database()
        study = "/v1/studies/reopening"
        late = [each["subject"] for each in daemon.call("GET", study + "/subjects")["subjects"]
                if each["state"] == "observed"][-1]
        for value, state in [(56, "draining"), (-150, "running")]:
            daemon.ocba("correct", "reopening", "--subject", late, "--value", value,
                        "--reason", "x")
            self.assertEqual(daemon.call("GET", study)["state"], state)
