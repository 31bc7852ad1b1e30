"""kill -9 and power cuts under load. KILLS sets how many times the daemon is killed."""

import contextlib
import os
import random
import sqlite3
import time
import unittest

from faulty import FaultyDaemon
from hosting import run_ocbad
from ledger import Farm, create_study
from lives import Lives
from support.daemon import Daemon, wait_until

KILLS = int(os.environ.get("KILLS", 20))
KILLS_A_DATABASE = 20  # a new one after that keeps each check quick
POWER_CUTS = 9


class Crashes(unittest.TestCase):
    def test_kill_9_loses_nothing(self):
        chance = random.Random(1)
        for _ in range(0, KILLS, KILLS_A_DATABASE):
            with Daemon() as daemon:
                create_study(daemon)
                with Farm(daemon) as farm:
                    for _ in range(KILLS_A_DATABASE):
                        farm.await_progress()
                        time.sleep(chance.uniform(0, 0.02))
                        daemon.kill()
                        farm.ledger.check(daemon.db)
                        daemon.start()
                    farm.await_progress()
                daemon.stop()
                farm.ledger.check(daemon.db)

    def test_kill_9_at_any_step_of_any_kind_of_study(self):
        chance = random.Random(5)
        for _ in range(0, KILLS, KILLS_A_DATABASE):
            with Daemon() as daemon:
                with Lives(daemon) as lives:
                    for _ in range(KILLS_A_DATABASE):
                        daemon.call("GET", "/readyz")
                        time.sleep(chance.uniform(0, 0.05))
                        daemon.restart()
                    wait_until(lives.each_has_ended)
                for name in lives.ended:
                    daemon.ocba("audit", "verify", name)
                run_ocbad("--check", daemon.db, check=True)

    def test_power_cuts_lose_nothing(self):
        chance = random.Random(2)
        with FaultyDaemon(shadow=True) as daemon:
            create_study(daemon)
            with Farm(daemon) as farm:
                for cut in range(POWER_CUTS):
                    farm.await_progress(100)
                    daemon.cut_power(chance, survival=(0, 0.5, 0.95)[cut % 3])
                    farm.ledger.check(daemon.db)
                    daemon.start()

    def test_power_cut_after_a_checkpoint_loses_nothing(self):
        with FaultyDaemon(shadow=True) as daemon:
            create_study(daemon)
            size = daemon.db.stat().st_size
            with Farm(daemon) as farm:
                while daemon.db.stat().st_size == size:
                    farm.await_progress(100)
                farm.await_progress(100)
                daemon.cut_power(random.Random(3), survival=0.5)
            farm.ledger.check(daemon.db)

    def test_a_large_deletion_is_finished_after_a_crash(self):
        with Daemon() as daemon:
            for name in ("s", "gone"):
                create_study(daemon, name=name)
                daemon.call("POST", f"/v1/studies/{name}/observations",
                            "design,value\n" + "1,1\n" * 22000,
                            headers={"Content-Type": "text/csv"})
            daemon.call("DELETE", "/v1/studies/gone")
            daemon.restart()
            with contextlib.closing(sqlite3.connect(daemon.db)) as database:
                wait_until(lambda: not database.execute("SELECT * FROM purges").fetchall())
                left = database.execute("SELECT study, count(*) FROM observations GROUP BY 1")
                self.assertEqual(left.fetchall(), [(1, 22000)])

    def check_after_cut_with(self, pragma):
        with FaultyDaemon(shadow=True, pragma=pragma) as daemon:
            create_study(daemon)
            daemon.restart(kill=False)  # which checkpoints, so that the study itself is safe
            with Farm(daemon) as farm:
                farm.await_progress(100)
                daemon.cut_power(random.Random(4), survival=0)
            farm.ledger.check(daemon.db)

    def test_the_power_cut_is_noticed_with_syncing_off(self):
        with self.assertRaisesRegex(sqlite3.OperationalError, "no such table"):
            self.check_after_cut_with("PRAGMA synchronous = OFF")

    def test_the_power_cut_is_noticed_with_syncing_at_checkpoints_only(self):
        with self.assertRaisesRegex(AssertionError, "acknowledged values were lost"):
            self.check_after_cut_with("PRAGMA synchronous = NORMAL")
