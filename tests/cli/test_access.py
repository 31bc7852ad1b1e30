"""Tokens, TLS, trials and backups."""

import json
import socket
import sqlite3
from contextlib import closing

from cli_case import CliCase
from support.daemon import Daemon, wait_until


class Access(CliCase):
    daemon_options = {"admin_token": True, "tls": True}

    def token(self, role, *more):
        done = self.daemon.ocba("token", "create", "--role", role, "--study", self.study, *more)
        return {"OCBA_TOKEN": done.stdout}

    def test_connection_problems_say_what_to_do(self):
        self.create()
        self.refused(1, "OCBA_CA_FILE", "status", env={"OCBA_CA_FILE": ""})
        self.refused(1, "OCBA_CA_FILE", "work", "--", "true", env={"OCBA_CA_FILE": ""})
        self.refused(1, "OCBA_TOKEN", "status", env={"OCBA_TOKEN": ""})
        self.refused(1, "on one line", "status", env={"OCBA_TOKEN": "a\r\nX-More: b"})
        self.refused(1, "must look like", "status", "--url", "ftp://127.0.0.1")
        with socket.socket() as silent:
            silent.bind(("127.0.0.1", 0))
            address = "http://127.0.0.1:%d" % silent.getsockname()[1]
            advice = "Start ocbad, or set OCBA_URL to its address. For a study that ocba run keeps"
            self.refused(1, advice, "work", "--url", address, "--retry-seconds", 0.2, "--", "true")
            self.ocba("status", env={"https_proxy": address, "ALL_PROXY": address})

    def test_flags_win_over_variables(self):
        self.create()
        (self.folder / "token").write_text(self.daemon.token + "\r\n")
        self.ocba("status", "--url", self.daemon.url + "/", "--token-file", "token", "--ca-file",
                  self.daemon.ca_file, env=dict.fromkeys(self.daemon.client_env, "not this"))

    def test_a_worker_token_works_until_revoked(self):
        self.create()
        env = self.token("worker", "--label", "farm")
        done = self.ocba("work", "--", "sh", "-c", "echo ${#OCBA_TOKEN}", env=env)
        self.assertIn("is finished: 8 of 8", done.stdout)
        self.assertNotIn("best", done.stdout)
        self.assertEqual({row["value"] for row in self.get("observations")}, {0})
        listed = self.daemon.ocba("token", "list").stdout
        self.assertNotIn(env["OCBA_TOKEN"].strip(), listed)
        number = next(line.split()[0] for line in listed.splitlines() if " farm " in line)
        self.daemon.ocba("token", "revoke", number)
        self.refused(1, "token", "work", "--", "echo", "1", env=env)

    def test_a_blinded_trial(self):
        status = self.json("create", "placebo", "10mg", "--goal", "max", "--budget", 20, "--kind",
                           "trial", "--blinded", "--min-share", "placebo=0.3",
                           "--outcome-days", 1e-6)
        self.assertEqual(status["designs"][0]["min_share"], 0.3)
        site = self.token("site", "--site", "leeds")
        awkward = "A/1 ?%"
        code = self.json("enrol", awkward, env=site)["code"]
        self.assertEqual(self.ocba("enrol", awkward, env=site).stdout,
                         f"Subject {awkward} has code {code}.\n")
        for subject in "007", "7":
            self.ocba("enrol", subject, env=site)
        self.ocba("outcome", awkward, "--value", 41, env=site)
        self.ocba("outcome", "7", "--missing", "moved away", env=site)
        done = self.ocba("correct", "--subject", awkward, "--value", 4.1, "--reason", "typo")
        self.assertIn(f"of subject {awkward}, is now 4.1", done.stdout)
        listed = self.ocba("subjects", env=site).stdout
        self.assertRegex(listed, r"observed +4\.1 ")
        self.assertIn("moved away", listed)
        self.assertNotRegex(listed, "placebo|10mg")
        overdue = wait_until(lambda: self.json("subjects", "--overdue")["subjects"])
        self.assertEqual([subject["subject"] for subject in overdue], ["007"])
        design = self.json("unblind", awkward, "--reason", "overdose", env=site)["design"]
        self.assertRegex(self.ocba("codes", env=self.token("pharmacist")).stdout,
                         f"{code} +leeds +{design}")
        self.refused(1, "trial", "work", "--", "echo", "1")

    def test_a_backup_under_load_restores(self):
        self.create(budget=10 ** 6)
        worker = self.start_worker("--jobs", 2, "--", "echo", "{seed}")
        wait_until(lambda: self.get()["observed"] >= 50)
        before = self.get("observations")
        copy = self.folder / "copy.db"
        self.daemon.ocba("backup", copy)
        self.assertIsNone(worker.poll())
        worker.terminate()
        self.finish(worker)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["copy.db"])
        self.assertEqual(copy.stat().st_mode & 0o777, 0o600)
        with closing(sqlite3.connect(copy)) as database:
            self.assertEqual(database.execute("PRAGMA integrity_check").fetchall(), [("ok",)])
        with Daemon(database=copy, admin_token=True) as restored:
            rows = restored.call("GET", self.path + "/observations?limit=10000")["observations"]
            self.assertEqual(rows[:len(before)], before)
            status = json.loads(restored.ocba("status", self.study, "--json").stdout)
            self.assertEqual(status["observed"], len(rows))

    def test_a_failed_backup_replaces_nothing(self):
        self.create()
        old = self.folder / "old.db"
        old.write_text("yesterday")
        done = self.daemon.ocba("backup", old, env=self.token("viewer"), check=False)
        self.assertEqual((done.returncode, old.read_text()), (1, "yesterday"))
        self.assertEqual(list(self.folder.iterdir()), [old])
        self.assertIn("in use", self.daemon.ocba("backup", self.daemon.db, check=False).stderr)
