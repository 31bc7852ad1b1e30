"""Files that are deleted, moved or overwritten while served, and the size of the log."""

import contextlib
import shutil
import sqlite3
import threading
import unittest

from hosting import add_values, beside, lines_of, query, run_ocbad
from ledger import STUDY, Farm, create_study
from support.daemon import Daemon, wait_until

VALUE = {"design": "1", "value": 0.25}


class Misplaced(unittest.TestCase):
    def assert_writes_are_refused(self, daemon):
        reply = daemon.request("POST", STUDY + "/observations", VALUE, expect=503)
        self.assertEqual(reply.json["code"], "storage_unavailable")
        self.assertEqual(len(lines_of(daemon, "database_misplaced")), 1)

    def test_a_backup_rescues_all_that_was_acknowledged(self):
        slips = {
            "database": lambda db: db.unlink(),
            "log": lambda db: beside(db, "-wal").unlink(),
            "replaced": lambda db: shutil.move(shutil.copy(db, db.parent / "copy"), db),
            "folder": lambda db: shutil.rmtree(db.parent),
        }
        for name, slip in slips.items():
            with self.subTest(name), Daemon() as daemon:
                daemon.stop()
                database = daemon.folder / "data/ocbad.db"
                database.parent.mkdir()
                daemon.command += ["--db", database]
                daemon.start()
                create_study(daemon)
                with Farm(daemon, workers=2) as farm:
                    farm.await_progress(100)
                    slip(database)
                    self.assert_writes_are_refused(daemon)
                daemon.ocba("backup", daemon.folder / "rescue")
                farm.ledger.check(daemon.folder / "rescue")

    def test_an_idle_daemon_notices_and_goes_on_once_the_file_is_back(self):
        with Daemon() as daemon:
            create_study(daemon)
            add_values(daemon, "s", 10)
            away = daemon.db.rename(daemon.folder / "away")
            wait_until(lambda: lines_of(daemon, "database_misplaced"), seconds=20)
            self.assert_writes_are_refused(daemon)
            away.rename(daemon.db)
            wait_until(lambda: lines_of(daemon, "storage_recovered"))
            daemon.call("POST", STUDY + "/observations", VALUE)
            daemon.restart()
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 11)

    def test_without_a_rescue_the_database_itself_gets_what_the_log_held(self):
        for suffix in ("", "-wal"):
            with self.subTest(suffix), Daemon() as daemon:
                create_study(daemon)
                add_values(daemon, "s", 10)
                away = beside(daemon.db, suffix).rename(daemon.folder / "away")
                for _ in range(2):  # the second is answered after the checkpoint
                    self.assert_writes_are_refused(daemon)
                daemon.kill()
                self.assertEqual(query(daemon.db if suffix else away,
                                       "SELECT count(*) FROM observations"), [(10,)])

    def test_a_copy_over_the_file_is_noticed_and_not_corrupted(self):
        with Daemon() as daemon:
            create_study(daemon)
            backup = daemon.request("GET", "/v1/backup").body
            add_values(daemon, "s", 1000)
            daemon.db.write_bytes(backup)
            self.assert_writes_are_refused(daemon)
            daemon.stop()
            self.assertEqual(daemon.db.read_bytes(), backup)
            self.assertIn("would be corrupt", run_ocbad("--db", daemon.db).stderr)

    def test_deleting_the_lock_lets_no_second_daemon_in(self):
        with Daemon() as daemon:
            beside(daemon.db, ".lock").unlink()
            create_study(daemon)
            self.assertIn("in use", run_ocbad("--db", daemon.db).stderr)

    def test_a_half_written_backup_is_removed_at_the_start(self):
        with Daemon() as daemon:
            for ending in ("", "-a1b2c3"):
                beside(daemon.db, ".backup-in-progress" + ending).write_text("half")
            daemon.restart()
            self.assertEqual(list(daemon.folder.glob("*progress*")), [])


class LogSize(unittest.TestCase):
    def test_readers_that_never_pause_do_not_let_the_log_grow(self):
        """Each of two readers ends its transaction only once the other has begun a new one."""
        stopping = threading.Event()

        def read_in_relay(path):
            with contextlib.ExitStack() as stack:
                readers = [stack.enter_context(contextlib.closing(
                    sqlite3.connect(path, isolation_level=None))) for _ in range(2)]
                while not stopping.wait(0.02):
                    readers[0].execute("BEGIN")
                    readers[0].execute("SELECT count(*) FROM studies").fetchall()
                    readers[1].rollback()
                    readers.reverse()

        with Daemon() as daemon:
            designs = [{"name": str(index), "params": {"text": "x" * 4000}} for index in range(500)]
            relay = threading.Thread(target=read_in_relay, args=(daemon.db,))
            relay.start()
            try:
                for _ in range(40):  # of over 2 MB each
                    create_study(daemon, designs=designs)
                    daemon.call("DELETE", STUDY)
                    self.assertLess(beside(daemon.db, "-wal").stat().st_size, 64e6)
            finally:
                stopping.set()
                relay.join()
