"""ocba audit verify, on one eventful trial and on tampered copies of its database."""

import contextlib
import json
import random
import sqlite3
import unittest

from support.daemon import Daemon, run_ocba
from trails import hash_of

TRIAL = "/v1/studies/t"


def run_trial(daemon):
    """Gives the trail every action that bears on an assignment."""
    def post(route, body):
        return daemon.call("POST", TRIAL + route, body)

    def report(subject, body):
        daemon.call("PUT", f"{TRIAL}/subjects/{subject}/outcome", body)

    daemon.call("POST", "/v1/studies", {
        "name": "t", "kind": "trial", "goal": "min", "budget": 100, "blinded": True, "n0": 2,
        "indifference": 0.01, "prior": {"mean": 0, "lambda": 0.1, "a": 1, "b": 1},
        "designs": [{"name": "0", "min_share": 0.3}, "=low", {"name": "high", "params": {"mg": 9},
                    "prior": {"mean": 1, "lambda": 1, "a": 2, "b": 3}}]})
    events = {
        8: lambda: post("/observations", {"design": "0", "n": 4, "mean": 1, "variance": 2,
                                          "external": True}),
        10: lambda: post("/observations/1/corrections", {"value": -4, "reason": ' =a, "b"\nc'}),
        12: lambda: post("/observations/2/corrections", {"void": True, "reason": "mix-up"}),
        14: lambda: report("001", {"value": 0.5}),
        16: lambda: daemon.call("PATCH", TRIAL, {"rule": "ocba-u-plus", "budget": 90}),
        18: lambda: post("/designs", {"designs": ["new"]}),
        20: lambda: post("/subjects/003/unblindings", {"reason": "rash"}),
        22: lambda: daemon.ocba("import", "t", "-", "--external",
                                input="design,value\nnew,0.3\nhigh,2\n"),
        24: lambda: daemon.ocba("import", "t", "-", input="subject,value\n007,0.7\n"),
        25: lambda: daemon.call("PATCH", TRIAL, {"stop": {"confidence": 1 - 1e-9, "proven": True}}),
        26: daemon.restart,
        28: lambda: post("/closures", {"design": "high", "reason": "safety"}),
    }
    generator = random.Random(1)
    for i in range(36):
        post("/subjects", {"subject": f"{i:03}", "site": "north"})
        if i >= 3:
            report(f"{i - 3:03}", {"missing": "moved"} if i % 10 == 0
                   else {"value": generator.gauss(0, 1)})
        events.get(i, lambda: None)()


def rehash(db):
    previous = ""
    for row in db.execute("SELECT * FROM audit ORDER BY id").fetchall():
        digest = hash_of({**row, "previous": previous})
        db.execute("UPDATE audit SET previous = ?, hash = ? WHERE id = ?",
                   (previous, digest, row["id"]))
        previous = digest


def forge_enrolment(db, change):
    row = db.execute("SELECT * FROM audit WHERE action = 'enrol' AND subject = '035'").fetchone()
    detail = json.loads(row["detail"])
    db.execute("UPDATE audit SET detail = ? WHERE id = ?",
               (json.dumps({**detail, **change(detail)}), row["id"]))
    rehash(db)


class AuditTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.daemon = Daemon()
        cls.addClassCleanup(cls.daemon.close)
        run_trial(cls.daemon)
        cls.result = json.loads(cls.daemon.ocba("audit", "verify", "t", "--json").stdout)
        cls.backup = cls.daemon.request("GET", "/v1/backup", expect=200).body

    def verify_copy(self, tamper, *flags):
        file = self.daemon.folder / "copy.db"
        file.write_bytes(self.backup)
        with contextlib.closing(sqlite3.connect(file)) as db, db:
            db.row_factory = sqlite3.Row
            for trigger in db.execute("SELECT * FROM sqlite_schema WHERE type = 'trigger'"
                                      ).fetchall():
                db.execute(f"DROP TRIGGER {trigger['name']}")
            tamper(db)
        with Daemon(database=file) as daemon:
            return daemon.ocba("audit", "verify", "t", *flags, check=False)

    def assert_caught(self, tamper, message, *flags):
        done = self.verify_copy(tamper, *flags)
        self.assertEqual(done.returncode, 1, done.stdout)
        self.assertRegex(done.stderr, f"NOT verified: .*{message}")

    def test_an_honest_trail_verifies_online_and_offline(self):
        entries = self.daemon.call("GET", TRIAL + "/audit")["audit"]
        self.assertEqual(self.result, {"verified": True, "entries": len(entries), "assignments": 36,
                                       "records_checked": True, "head": entries[-1]["hash"]})
        file = self.daemon.folder / "audit.csv"
        self.daemon.ocba("export", "t", "audit", "--output", file)
        done = run_ocba("audit", "verify", "--file", file, "--head", entries[5]["hash"])
        self.assertIn(f"Head: {self.result['head']}", done.stdout)
        whole = file.read_bytes()
        for damaged in [whole.replace(b"safety", b"supply"), whole[:whole.rindex(b"\n", 0, -1)]]:
            file.write_bytes(damaged)
            done = run_ocba("audit", "verify", "--file", file, "--head", self.result["head"],
                            check=False)
            self.assertIn("NOT verified", done.stderr)
            self.assertEqual(done.returncode, 1)

    def test_the_documented_hash_is_the_stored_one(self):
        self.assertEqual(self.verify_copy(rehash, "--head", self.result["head"]).returncode, 0)

    def test_an_edited_or_removed_entry_is_caught(self):
        self.assert_caught(lambda db: db.execute("UPDATE audit SET actor = 'x' WHERE id = 9"),
                           "entry 9: its hash")
        self.assert_caught(lambda db: db.execute("DELETE FROM audit WHERE id = 9"),
                           "entry 9: it is missing")

    def test_a_changed_assignment_is_caught_under_new_hashes(self):
        def other_design(detail):
            return {"design": "0" if detail["design"] == "new" else "new"}

        def certainty(_):
            return {"design": "new", "probabilities": [0, 0, 0, 1]}

        self.assert_caught(lambda db: forge_enrolment(db, other_design), "but the draw gives")
        self.assert_caught(lambda db: forge_enrolment(db, certainty), "entries before it give")

    def test_changed_records_are_caught(self):
        for sql, message in [
            ("UPDATE observations SET value = value + 1e-9 WHERE id = 4", "observation 4, value"),
            ("DELETE FROM observations WHERE id = 4", "observations, but"),
            ("UPDATE subjects SET design = (design + 1) % 3 WHERE id = 5", "subject 004, design"),
            ("UPDATE designs SET sum = sum + 1 WHERE id = 0", "design 0, mean"),
            ("UPDATE studies SET goal = 'max'", "study t, goal"),
        ]:
            with self.subTest(sql):
                self.assert_caught(lambda db: db.execute(sql), message)

    def test_only_an_earlier_head_shows_a_rewritten_reason(self):
        def rewrite(db):
            db.execute("UPDATE audit SET reason = 'none' WHERE action = 'unblind'")
            rehash(db)

        self.assertEqual(self.verify_copy(rewrite).returncode, 0)
        self.assert_caught(rewrite, "--head", "--head", self.result["head"])

    def test_the_list_shows_reasons_and_filters_by_subject(self):
        lines = self.daemon.ocba("audit", "t", "--subject", "003").stdout.splitlines()
        self.assertEqual(len(lines), 4)
        self.assertRegex(lines[-1], r"unblind +003 .*\(rash\)")
        self.assertIn("No entry", self.daemon.ocba("audit", "t", "--subject", "3").stdout)

    def test_a_stop_that_was_spelt_out_and_a_reason_of_many_lines_verify(self):
        self.daemon.ocba("create", "m", "a", "b", "c", "--kind", "trial", "--goal", "max",
                         "--budget", 9)
        self.daemon.call("PATCH", "/v1/studies/m", {"stop": {"confidence": 0.95, "proven": False}})
        self.daemon.ocba("close", "m", "c", "--reason", "seen; graded; filed\n" * 40)
        self.assertIn("3 entries is intact", self.daemon.ocba("audit", "verify", "m").stdout)

    def test_a_closed_control_gives_up_its_floor(self):
        for route, body in [
            ("", {"name": "c", "kind": "trial", "goal": "max", "budget": 20,
                  "designs": [{"name": "old", "min_share": 0.6}, "a", "b"]}),
            ("/c/closures", {"design": "old", "reason": "withdrawn"}),
            ("/c/designs", {"designs": [{"name": "new", "min_share": 0.6}]}),
            ("/c/subjects", {"subject": "1"}),
        ]:
            self.daemon.call("POST", "/v1/studies" + route, body)
        self.assertIn("1 in all", self.daemon.ocba("audit", "verify", "c").stdout)

    def test_a_simulation_study_verifies_with_its_corrections(self):
        with Daemon() as daemon:
            daemon.ocba("import", "s", "-", "--create", "--goal", "max",
                        input="design,value\na,1\nb,2\n")
            daemon.call("POST", "/v1/studies/s/observations/2/corrections",
                        {"value": 3, "reason": "typo"})
            for stop in [{"pcs": 0.9}, None]:
                daemon.call("PATCH", "/v1/studies/s", {"stop": stop, "paused": not stop})
            self.assertIn("corrections agree", daemon.ocba("audit", "verify", "s").stdout)
