"""A corrupt page, ocbad --check, scheduled backups, and /readyz."""

import contextlib
import shutil
import sqlite3
import time
import unittest

from faulty import DISK_FULL, FaultyDaemon
from hosting import add_values, beside, lines_of, metric, query, run_ocbad
from ledger import STUDY, Farm, create_study
from support.daemon import Daemon, wait_until

PAGE = 4096
BAD = "/v1/studies/bad"


def spoil_page(database, page):
    with open(database, "r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(b"\xff" * PAGE)


def spoil_middle_of(database, table):
    """Spoils the middle leaf of a table, which belongs to the study that fills most of it."""
    leaves = query(database, "SELECT pageno FROM dbstat WHERE name = ? AND pagetype = 'leaf'"
                             " ORDER BY path", table)
    spoil_page(database, leaves[len(leaves) // 2][0])


@contextlib.contextmanager
def with_a_corrupt_study(table):
    """`bad` has leases out, and a corrupt page in that table. `s` is sound."""
    with Daemon() as daemon:
        create_study(daemon, name="bad", designs=1000, max_pending=1000)
        daemon.call("POST", BAD + "/next", {"count": 1000})
        add_values(daemon, "bad", 2000)
        create_study(daemon)
        daemon.stop()
        spoil_middle_of(daemon.db, table)
        daemon.start()
        yield daemon


def backups_in(folder):
    return sorted(path.name for path in folder.glob("ocbad-2*Z.db"))


class Corruption(unittest.TestCase):
    def assert_named(self, daemon, reply):
        self.assertEqual((reply.status, reply.json["code"]), (503, "storage_corrupt"))
        self.assertIn("study bad", reply.json["detail"])
        self.assertIn('event=storage_corrupt study="bad"', daemon.log)
        self.assertNotIn("storage_failed", daemon.log)
        self.assertEqual(metric(daemon, 'study_damaged{study="bad"}'), 1)
        self.assertIsNone(metric(daemon, 'study_damaged{study="s"}'))

    def test_the_other_studies_get_no_refusal_and_their_leases_expire(self):
        for table in ("designs", "leases"):
            with self.subTest(table), with_a_corrupt_study(table) as daemon:
                with Farm(daemon, workers=4) as farm:
                    for _ in range(30):
                        reply = daemon.request("POST", BAD + "/next")
                    farm.await_progress()
                self.assertEqual(metric(daemon, 'requests_total{code="503"}'), 30)
                self.assert_named(daemon, reply)
                listed = daemon.call("GET", "/v1/studies")["studies"]
                self.assertEqual([study["damaged"] for study in listed], [True, False])
                daemon.call("GET", "/readyz")
                create_study(daemon, name="brief", lease_seconds=0.05)
                daemon.call("POST", "/v1/studies/brief/next")
                wait_until(lambda: daemon.call("GET", "/v1/studies/brief")["failures"])

    def test_the_first_write_to_meet_it_takes_no_other_with_it(self):
        with Daemon() as daemon:
            create_study(daemon, name="bad", designs=1000)
            create_study(daemon)
            daemon.stop()
            spoil_middle_of(daemon.db, "designs")
            corrupt = daemon.db.read_bytes()
            for _ in range(5):
                daemon.db.write_bytes(corrupt)
                daemon.start()
                with Farm(daemon) as farm:
                    farm.await_progress()
                    daemon.request("POST", BAD + "/next", expect=503)
                self.assertEqual(metric(daemon, 'requests_total{code="503"}'), 1)
                daemon.stop()
                stored = query(daemon.db, "SELECT value FROM observations WHERE study = 2")
                self.assertLessEqual(farm.ledger.acknowledged, {value for value, in stored})

    def test_a_study_that_replaces_a_damaged_one_is_sound(self):
        replacements = {
            "created": lambda daemon, _: create_study(daemon, name="bad"),
            "unarchived": lambda daemon, archive: daemon.call("PUT", BAD + "/archive", archive)}
        for name, replace in replacements.items():
            with self.subTest(name), Daemon() as daemon:
                create_study(daemon, name="bad")
                archive = daemon.request("GET", BAD + "/archive", expect=200).body
                # The deletion itself removes only the last 5,000, and so meets no corruption.
                add_values(daemon, "bad", 14000)
                daemon.stop()
                spoil_middle_of(daemon.db, "observations")
                daemon.start()
                self.assert_named(daemon, daemon.request("GET", BAD + "/observations?limit=10000"))
                daemon.request("DELETE", BAD, expect=204)
                replace(daemon, archive)
                listed, = daemon.call("GET", "/v1/studies")["studies"]
                self.assertFalse(listed["damaged"])
                self.assertIsNone(metric(daemon, 'study_damaged{study="bad"}'))

    def test_a_backup_saves_what_is_sound_and_the_check_names_the_rest(self):
        with with_a_corrupt_study("observations") as daemon:
            add_values(daemon, "s", 10)
            self.assert_named(daemon, daemon.request("GET", BAD + "/observations?limit=2000"))
            self.assertEqual(daemon.ocba("export", "bad", check=False).returncode, 1)
            copy = daemon.folder / "copy"
            self.assertIn("corrupt", daemon.ocba("backup", copy).stderr)
            for file in (daemon.db, copy):
                done = run_ocbad("--check", file)
                self.assertEqual(done.returncode, 1)
                self.assertIn("study bad: the table observations is corrupt", done.stderr)
                self.assertNotIn("study s:", done.stderr)
            daemon.ocba("archive", "s", daemon.folder / "s.ocba")
            with Daemon(database=copy) as other:
                self.assertEqual(other.call("GET", STUDY)["observed"], 10)


class Check(unittest.TestCase):
    def test_it_finds_a_corrupt_page_in_every_table_of_a_study(self):
        with Daemon() as daemon:
            create_study(daemon)
            daemon.stop()
            self.assertIn("1 study", run_ocbad("--check", daemon.db, check=True).stdout)
            copy = daemon.folder / "copy"
            for table, page in query(daemon.db, """
                    SELECT t.name, rootpage FROM sqlite_master t, pragma_table_info(t.name) c
                    WHERE t.type = 'table' AND c.name = 'study'"""):
                spoil_page(shutil.copy(daemon.db, copy), page)
                self.assertIn(f"study s: the table {table} is corrupt",
                              run_ocbad("--check", copy).stderr)

    def test_it_finds_what_sqlite_cannot(self):
        changes = {
            "UPDATE observations SET value = value + 1 WHERE id = 3": "do not match",
            "DELETE FROM observations WHERE id = 3": "but 9 are stored",
            "UPDATE designs SET n = 1 WHERE id = 4": "its designs 11",
            "DROP TRIGGER audit_is_never_changed; UPDATE audit SET actor = 'x' WHERE id = 2":
                "breaks at entry 2",
        }
        with Daemon() as daemon:
            create_study(daemon)
            add_values(daemon, "s", 10)
            daemon.stop()
            for change, finding in changes.items():
                copy = shutil.copy(daemon.db, daemon.folder / "copy")
                with contextlib.closing(sqlite3.connect(copy)) as database:
                    database.executescript(change)
                self.assertRegex(run_ocbad("--check", copy).stderr, f"study s: .*{finding}")


class ScheduledBackups(unittest.TestCase):
    def start(self, daemon, seconds=1, keep=2):
        folder = daemon.folder / "backups"
        daemon.command += ["--backup-dir", folder, "--backup-seconds", str(seconds),
                           "--backup-keep", str(keep)]
        daemon.restart(kill=False)
        return folder

    def test_they_are_sound_under_load_and_only_ours_are_pruned(self):
        with Daemon() as daemon:
            create_study(daemon)
            (daemon.folder / "backups").mkdir()
            others = ["ocbad-20200101T000000Z.db.keep", "notes", "other-20200101T000000Z.db"]
            for name in (*others, "ocbad-in-progress.partial"):
                (daemon.folder / "backups" / name).write_text("text")
            folder = self.start(daemon)
            with Farm(daemon, workers=1):
                wait_until(lambda: len(lines_of(daemon, "backup_made")) >= 3)
            self.assertGreater(metric(daemon, "last_backup_timestamp_seconds"), time.time() - 60)
            daemon.stop()
            kept = backups_in(folder)
            self.assertEqual({path.name for path in folder.iterdir()}, {*kept, *others})
            for name, line in zip(kept, lines_of(daemon, "backup_made")[-2:], strict=True):
                self.assertIn(name, line)
                run_ocbad("--check", folder / name, check=True)

    def test_a_restart_keeps_to_the_schedule(self):
        with Daemon() as daemon:
            folder = self.start(daemon, seconds=3600)
            wait_until(lambda: lines_of(daemon, "backup_made"))
            made_at = metric(daemon, "last_backup_timestamp_seconds")
            daemon.restart()
            self.assertEqual(metric(daemon, "last_backup_timestamp_seconds"), made_at)
            daemon.stop()
            self.assertEqual(len(lines_of(daemon, "backup_made")), 1)
            self.assertEqual(len(backups_in(folder)), 1)

    def test_neither_a_damaged_nor_an_empty_database_pushes_out_a_good_backup(self):
        with Daemon() as other:
            create_study(other)
            good = other.request("GET", "/v1/backup").body
        for make, event in ((lambda: with_a_corrupt_study("observations"), "backup_failed"),
                            (Daemon, "backup_made")):
            with self.subTest(event), make() as daemon:
                (daemon.folder / "backups").mkdir()
                earlier = daemon.folder / "backups/ocbad-20200101T000000Z.db"
                earlier.write_bytes(good)
                folder = self.start(daemon, keep=1)
                wait_until(lambda: lines_of(daemon, event))
                self.assertEqual(earlier.read_bytes(), good)
                damaged = event == "backup_failed"
                self.assertEqual((folder / "ocbad-damaged.db").exists(), damaged)
                self.assertEqual(metric(daemon, "backup_failures_total") > 0, damaged)

    def test_a_folder_that_cannot_be_used_stops_the_start(self):
        with Daemon() as daemon:
            daemon.stop()
            done = run_ocbad("--db", daemon.db, "--backup-dir", daemon.folder / "log")
            self.assertRegex(done.stderr, "cannot keep backups in .*Not a directory")
            self.assertEqual(run_ocbad("--db", daemon.db, "--backup-keep", 3).returncode, 2)


class Readiness(unittest.TestCase):
    def test_it_follows_the_disk_and_the_file_with_no_other_traffic(self):
        with FaultyDaemon(admin_token=True) as daemon:
            def ready():
                return daemon.request("GET", "/readyz", token=None)
            self.assertEqual(ready().status, 200)
            daemon.fail(DISK_FULL)
            wait_until(lambda: ready().status == 503)
            self.assertIn("disk is full", ready().json["detail"])
            daemon.call("GET", "/healthz")
            daemon.mend()
            self.assertEqual(ready().status, 200)
            daemon.db.unlink()
            self.assertIn("database file was deleted", ready().json["detail"])

    def test_the_metrics_give_sizes_latency_and_the_certificate(self):
        with Daemon(tls=True) as daemon:
            create_study(daemon)
            self.assertEqual(metric(daemon, "database_bytes"), daemon.db.stat().st_size)
            self.assertEqual(metric(daemon, "wal_bytes"), beside(daemon.db, "-wal").stat().st_size)
            self.assertLessEqual(metric(daemon, "disk_free_bytes"),
                                 shutil.disk_usage(daemon.folder).total)
            self.assertEqual(metric(daemon, 'request_duration_seconds_count{kind="write"}'), 1)
            self.assertAlmostEqual(metric(daemon, "certificate_expiry_timestamp_seconds"),
                                   time.time() + 2 * 24 * 3600, delta=600)
            self.assertEqual(metric(daemon, "last_backup_timestamp_seconds"), 0)
