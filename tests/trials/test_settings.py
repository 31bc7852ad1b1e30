"""A study's settings in its audit trail, and a trial's max_pending."""

import contextlib
import json
import sqlite3
import unittest

from support.daemon import Daemon
from test_audit import rehash

TRIAL = "/v1/studies/t"
RAW_CHANGE = {"stop": {"confidence": 0.95, "proven": False}, "budget": 90.0}


class Settings(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon()
        self.addCleanup(self.daemon.close)

    def create(self, **settings):
        self.daemon.call("POST", "/v1/studies", {"name": "t", "kind": "trial", "goal": "max",
                                                 "budget": 40, "designs": 2, **settings})

    def enrol(self, subject, expect=201):
        return self.daemon.request("POST", TRIAL + "/subjects", {"subject": subject}, expect=expect)

    def verify_copy(self, statement, *values):
        """Verifies a copy of the database that the statement has changed."""
        file = self.daemon.folder / "copy.db"
        file.write_bytes(self.daemon.request("GET", "/v1/backup", expect=200).body)
        with contextlib.closing(sqlite3.connect(file)) as db, db:
            db.row_factory = sqlite3.Row
            db.execute("DROP TRIGGER audit_is_never_changed")
            db.execute(statement, values)
            rehash(db)
        with Daemon(database=file) as daemon:
            return daemon.ocba("audit", "verify", "t", check=False)

    def test_a_change_is_audited_as_it_was_understood(self):
        self.create()
        self.daemon.call("PATCH", TRIAL, {**RAW_CHANGE, "rule": None, "reason": "amendment 1"})
        entry = self.daemon.call("GET", TRIAL + "/audit")["audit"][-1]
        self.assertEqual(entry["detail"], '{"budget":90,"stop":{"confidence":0.95}}')
        self.daemon.ocba("audit", "verify", "t")

    def test_the_raw_request_that_the_first_release_audited_verifies(self):
        self.create()
        self.daemon.call("PATCH", TRIAL, RAW_CHANGE)
        self.enrol("1")
        done = self.verify_copy("UPDATE audit SET detail = ? WHERE action = 'update'",
                                json.dumps(RAW_CHANGE))
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_verify_compares_every_setting(self):
        self.create(max_pending=5)
        for name in ("seed", "max_pending", "lease_seconds", "n0", "outcome_days"):
            with self.subTest(name):
                done = self.verify_copy(f"UPDATE studies SET {name} = 7")
                self.assertRegex(done.stderr, f"NOT verified: .*{name}: 7 is stored")

    def test_a_trial_enforces_max_pending_where_it_was_given(self):
        self.create(max_pending=2)
        self.enrol("1")
        self.enrol("2")
        self.assertIn("max_pending", self.enrol("3", expect=409).json["detail"])
        self.enrol("2", expect=200)
        self.daemon.call("PUT", TRIAL + "/subjects/1/outcome", {"missing": "moved"})
        self.enrol("3")
        self.daemon.call("PATCH", TRIAL, {"max_pending": 3})
        self.enrol("4")
        self.enrol("5", expect=409)

    def test_a_trial_without_max_pending_enrols_its_whole_budget_at_once(self):
        self.create(budget=12)
        for subject in range(12):
            self.enrol(str(subject))
