"""Starting from an older state, or from files that do not belong together."""

import contextlib
import itertools
import os
import random
import shutil
import sqlite3
import unittest

from faulty import IO_ERROR, FaultyDaemon
from hosting import add_values, beside, contents, copy_files, query, run_ocbad
from ledger import STUDY, Farm, create_study
from support.daemon import Daemon


def take(daemon, count, study=STUDY):
    return [lease["id"] for lease in
            daemon.call("POST", study + "/next", {"count": count})["leases"]]


def tell(daemon, lease, study=STUDY):
    return daemon.request("POST", study + "/observations", {"lease": lease, "value": 1}).status


def remove_log(daemon):
    for suffix in ("-wal", "-shm"):
        beside(daemon.db, suffix).unlink(missing_ok=True)


# Each copies the database of a running daemon, and returns what puts that copy back.

def cp_while_stopped(daemon):
    daemon.stop()
    saved = daemon.db.read_bytes()
    daemon.start()
    return lambda: (remove_log(daemon), daemon.db.write_bytes(saved))


def sqlite_backup(daemon):
    copy = daemon.folder / "copy"
    with contextlib.closing(sqlite3.connect(daemon.db)) as source, \
            contextlib.closing(sqlite3.connect(copy)) as target:
        source.backup(target)
    return lambda: (remove_log(daemon), shutil.copy(copy, daemon.db))


def snapshot_while_running(daemon):
    copy_files(daemon.folder, daemon.folder / "snapshot")
    return lambda: copy_files(daemon.folder / "snapshot", daemon.folder)


def snapshot_while_stopped(daemon):
    daemon.stop()
    restore = snapshot_while_running(daemon)
    daemon.start()
    return restore


def ocba_backup(daemon):
    daemon.ocba("backup", daemon.folder / "copy")
    return lambda: run_ocbad("--restore", daemon.folder / "copy", "--db", daemon.db, check=True)


COPIES = (cp_while_stopped, sqlite_backup, snapshot_while_running, snapshot_while_stopped,
          ocba_backup)


class LeaseIds(unittest.TestCase):
    def test_no_copy_takes_a_result_for_a_lease_that_it_did_not_issue(self):
        later = "/v1/studies/later"
        for make_copy in COPIES:
            with self.subTest(make_copy.__name__), Daemon() as daemon:
                create_study(daemon)
                held, = take(daemon, 1)
                put_back = make_copy(daemon)
                lost = set()
                for restores in range(3):
                    create_study(daemon, name="later")
                    issued = {(study, lease) for study in (STUDY, later)
                              for lease in take(daemon, 5, study)}
                    self.assertLess(max(lease for _, lease in issued), 2 ** 53)
                    for study, lease in lost:
                        self.assertEqual(tell(daemon, lease, study), 422)
                    self.assertEqual(tell(daemon, held), 200)
                    lost |= issued
                    (daemon.kill if restores else daemon.stop)()
                    put_back()
                    daemon.start()
                    if restores:
                        daemon.restart(kill=False)  # which must not end the doubt

    def test_restarts_keep_leases_valid_and_a_new_study_starts_at_1(self):
        with Daemon() as daemon:
            create_study(daemon)
            leases = take(daemon, 3)
            self.assertEqual(leases, [1, 2, 3])
            daemon.restart(kill=False)
            create_study(daemon, name="new")
            first, second, third = take(daemon, 3, "/v1/studies/new")
            self.assertEqual((first, third), (1, second + 1))
            self.assertGreater(second, 2 ** 32)
            for kill in (False, True, False):
                leases += take(daemon, 2)
                daemon.restart(kill)
            self.assertEqual(leases, sorted(set(leases)))
            self.assertEqual({tell(daemon, lease) for lease in leases}, {200})
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 9)

    def test_a_study_from_before_an_orderly_stop_does_not_start_at_1(self):
        """The volume may have been put back to that stop, after lease 1 went to some worker."""
        with Daemon() as daemon:
            create_study(daemon)
            daemon.restart(kill=False)
            take(daemon, 1)
            self.assertEqual(tell(daemon, 1), 422)

    def test_leaps_leave_the_seeds_as_they_would_have_been(self):
        """A design that has used up its own seeds takes them by lease."""
        def seeds(restarts):
            with Daemon() as daemon:
                create_study(daemon, designs=2, seed=1)
                daemon.call("POST", STUDY + "/observations", {"observations": [
                    {"design": design, "value": 1, "replication": 10 ** 9} for design in "12"]})
                leases = []
                for _ in range(3):
                    leases += daemon.call("POST", STUDY + "/next", {"count": 2})["leases"]
                    if restarts:
                        daemon.restart()
                given = [lease["seed"] for lease in leases]
                self.assertEqual([row["seed"] for row in
                                  daemon.call("GET", STUDY + "/leases")["leases"]], given)
                for lease in leases:
                    tell(daemon, lease["id"])
                stored = daemon.call("GET", STUDY + "/observations")["observations"][2:]
                self.assertEqual([row["seed"] for row in stored], given)
                return given
        self.assertEqual(seeds(restarts=True), seeds(restarts=False))

    def test_a_database_that_vanished_leaves_its_ids_alone_too(self):
        with Daemon() as daemon:
            create_study(daemon)
            lost, = take(daemon, 1)
            daemon.kill()
            remove_log(daemon)
            daemon.db.unlink()
            daemon.start()
            create_study(daemon)
            take(daemon, 1)
            self.assertEqual(tell(daemon, lost), 422)


class MismatchedFiles(unittest.TestCase):
    def assert_refused_untouched(self, daemon, reason):
        before = contents(daemon.folder)
        for arguments in (("--db", daemon.db), ("--check", daemon.db)):
            done = run_ocbad(*arguments)
            self.assertEqual(done.returncode, 1)
            self.assertEqual(contents(daemon.folder), before)
        self.assertRegex(run_ocbad("--db", daemon.db).stderr, f"{reason}.*--restore")

    def test_a_log_without_its_database_is_refused(self):
        with Daemon() as daemon:
            create_study(daemon)
            add_values(daemon, "s", 10)
            daemon.kill()
            away = daemon.db.rename(daemon.folder / "away")
            beside(daemon.db, ".lock").unlink()
            self.assert_refused_untouched(daemon, "missing or empty")
            daemon.db.touch()
            self.assert_refused_untouched(daemon, "missing or empty")
            away.rename(daemon.db)
            daemon.start()
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 10)

    def test_any_other_database_beside_the_log_is_refused(self):
        with Daemon() as daemon, Daemon() as other:
            other.stop()
            create_study(daemon)
            daemon.stop()
            copies = {"another": other.db.read_bytes(), "cp": daemon.db.read_bytes()}
            daemon.start()
            copies["backup"] = daemon.request("GET", "/v1/backup").body
            sqlite_backup(daemon)
            copies["sqlite3"] = (daemon.folder / "copy").read_bytes()
            copies["cp before a checkpoint"] = daemon.db.read_bytes()
            with Farm(daemon) as farm:
                while daemon.db.stat().st_size == len(copies["cp before a checkpoint"]):
                    farm.await_progress(100)
                farm.await_progress(100)
            daemon.kill()
            own = daemon.db.read_bytes()
            for name, copy in copies.items():
                with self.subTest(name):
                    daemon.db.write_bytes(copy)
                    self.assert_refused_untouched(daemon, "would be corrupt")
            daemon.db.write_bytes(own)
            daemon.start()
            daemon.stop()
            farm.ledger.check(daemon.db)

    def test_a_checkpoint_or_vacuum_by_another_program_is_no_mismatch(self):
        with Daemon() as daemon:
            create_study(daemon)
            for sql in ("PRAGMA wal_checkpoint(TRUNCATE)", "VACUUM", "PRAGMA wal_checkpoint") * 2:
                query(daemon.db, sql)
                take(daemon, 1)
                daemon.restart()
            self.assertEqual(daemon.call("GET", STUDY)["pending"], 6)

    def test_a_power_cut_at_any_point_of_a_checkpoint_is_no_mismatch(self):
        """Each start makes a checkpoint. The disk stops working a step later into it each time."""
        chance = random.Random(5)
        with FaultyDaemon(shadow=True) as daemon:
            create_study(daemon)
            for step in itertools.count():
                daemon.call("POST", STUDY + "/observations", {"design": "1", "value": step})
                daemon.kill()
                daemon.fail(IO_ERROR, after=step)
                daemon.start()
                daemon.cut_power(chance, survival=(0, 0.5, 1)[step % 3])
                disk_stopped = daemon.mend()
                daemon.start()
                self.assertEqual(daemon.call("GET", STUDY)["observed"], step + 1)
                if not disk_stopped:
                    break
            self.assertGreater(step, 10)

    def test_a_folder_that_cannot_be_written_is_named(self):
        with Daemon() as daemon:
            folder = daemon.folder / "read-only"
            folder.mkdir(0o555)
            daemon.folder.chmod(0o755)
            program = shutil.copy(daemon.command[0], daemon.folder)
            user = {"user": 65534, "executable": program} if os.geteuid() == 0 else {}
            self.assertRegex(run_ocbad("--db", folder / "new.db", **user).stderr,
                             "Permission denied.*write to that folder")
            self.assertIn("folder does not exist", run_ocbad("--db", folder / "a/new.db").stderr)


class Restoring(unittest.TestCase):
    def test_what_is_replaced_is_kept_whole(self):
        with Daemon() as daemon:
            create_study(daemon)
            add_values(daemon, "s", 10)
            put_back = ocba_backup(daemon)
            daemon.call("POST", STUDY + "/observations", {"design": "1", "value": 1})
            daemon.kill()
            self.assertIn("1 study, with 10 values", put_back().stdout)
            kept, = daemon.folder.glob("ocbad.db.replaced-*Z")
            self.assertIn("with 11 values", run_ocbad("--check", kept, check=True).stdout)
            self.assertEqual(daemon.db.stat().st_mode & 0o077, 0)
            daemon.start()
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 10)

    def test_a_bad_backup_or_a_database_in_use_changes_nothing(self):
        with Daemon() as daemon:
            create_study(daemon)
            backup = daemon.folder / "backup"
            whole = daemon.request("GET", "/v1/backup").body

            def refusal(content, source=backup):
                backup.write_bytes(content)
                before = daemon.db.read_bytes(), set(daemon.folder.iterdir())
                done = run_ocbad("--restore", source, "--db", daemon.db)
                self.assertEqual(done.returncode, 1)
                self.assertEqual((daemon.db.read_bytes(), set(daemon.folder.iterdir())), before)
                return done.stderr
            self.assertIn("in use", refusal(whole))
            daemon.stop()
            self.assertIn("cut short", refusal(whole[:-4096]))
            self.assertIn("not an ocbad database", refusal(b""))
            self.assertIn("not an ocbad database", refusal(b"design,value\n" * 100))
            self.assertIn("itself", refusal(whole, source=daemon.db))
            self.assertEqual(run_ocbad("--restore", backup).returncode, 2)
