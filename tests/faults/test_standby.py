"""The ways to survive the loss of the machine in docs/operations.md, and its commands."""

import re
import shutil
import subprocess
import unittest

from faulty import FaultyDaemon
from hosting import add_values, beside, query, run_ocbad
from ledger import STUDY, Farm, create_study
from support.daemon import BUILD, PATIENCE, ROOT, Daemon, clean_environment, wait_until
from test_corruption import with_a_corrupt_study


def replicate(primary, folder):
    """Gives `folder` what has been synced of the database and its log, and nothing else."""
    folder.mkdir()
    for suffix in ("", "-wal"):
        shutil.copy(beside(primary.db, suffix + ".synced"), folder / f"ocbad.db{suffix}")
    return folder / "ocbad.db"


def take_over(primary, database):
    """Starts a daemon on that database, at the address of the one that was lost."""
    run_ocbad("--check", database, check=True)
    primary.command = [BUILD / "ocbad", "--db", database]
    primary.start()
    primary.call("GET", "/readyz")


def values_in(database):
    return {value for value, in query(database, "SELECT value FROM observations")}


class Standby(unittest.TestCase):
    def test_a_synchronous_replica_loses_nothing_and_workers_carry_on(self):
        with FaultyDaemon(shadow=True) as daemon:
            create_study(daemon)
            with Farm(daemon) as farm:
                farm.await_progress(200)
                daemon.kill()
                replica = replicate(daemon, daemon.folder / "standby")
                take_over(daemon, replica)
                farm.await_progress(200)
            daemon.stop()
            farm.ledger.check(replica)

    def check_loses_only_what_came_after(self, daemon, make_copy):
        create_study(daemon)
        with Farm(daemon) as farm:
            farm.await_progress(100)
        held, = daemon.call("POST", STUDY + "/next")["leases"]
        copy = make_copy()
        add_values(daemon, "s", 10)
        lost, = daemon.call("POST", STUDY + "/next")["leases"]
        daemon.kill()
        take_over(daemon, copy)
        self.assertLessEqual(farm.ledger.acknowledged, values_in(copy))
        self.assertNotIn(9.5, values_in(copy))
        daemon.call("POST", STUDY + "/next", {"count": 5})
        for lease, status in ((held, 200), (lost, 422)):
            daemon.request("POST", STUDY + "/observations", {"lease": lease["id"], "value": 1},
                           expect=status)

    def test_a_snapshot_or_a_replica_that_lags(self):
        with FaultyDaemon(shadow=True) as daemon:
            self.check_loses_only_what_came_after(
                daemon, lambda: replicate(daemon, daemon.folder / "standby"))

    def test_a_scheduled_backup(self):
        def restore_the_first_backup():
            daemon.command += ["--backup-dir", daemon.folder / "backups"]
            daemon.restart()
            backup, = wait_until(lambda: list(daemon.folder.glob("backups/*Z.db")))
            run_ocbad("--restore", backup, "--db", daemon.folder / "standby.db", check=True)
            return daemon.folder / "standby.db"
        with Daemon() as daemon:
            self.check_loses_only_what_came_after(daemon, restore_the_first_backup)


class Manual(unittest.TestCase):
    def test_its_way_out_of_corruption(self):
        page = (ROOT / "docs/operations.md").read_text().partition("## Corruption")[2]
        script = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1]
        for theirs, ours in (("sound-study", "s"), ("damaged-study", "bad"), ("/mnt/backups/", "")):
            script = script.replace(theirs, ours)
        with with_a_corrupt_study("observations") as daemon, Daemon() as earlier:
            add_values(daemon, "s", 10)
            create_study(earlier, name="bad")
            add_values(earlier, "bad", 20)
            earlier.ocba("backup", daemon.folder / "ocbad-20300131T120000Z.db")
            environment = clean_environment(daemon.client_env)
            environment["PATH"] = f"{BUILD}:{environment['PATH']}"
            done = subprocess.run(["sh", "-c", script], cwd=daemon.folder, env=environment,
                                  capture_output=True, text=True, timeout=PATIENCE)
            self.assertIn("2 studies, with 30 values",
                          run_ocbad("--check", daemon.folder / "new.db").stdout, done.stderr)
