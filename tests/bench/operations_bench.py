"""The size of the write-ahead log under readers, and the time that hosting chores take."""

import os
import subprocess
import threading

from driving import fill_designs, load, new_study, row, timed
from support.daemon import BUILD, Daemon

RESULTS = int(os.environ.get("RESULTS", 10000))
VALUES = int(os.environ.get("VALUES", 1000000))


def log_under_readers():
    with Daemon() as daemon:
        study = new_study(daemon, designs=2000)
        fill_designs(daemon, study, 2000, spread=3)
        stopping, peak = threading.Event(), [0]

        def read():
            while not stopping.is_set():
                daemon.call("GET", f"/v1/studies/{study}")
                peak.append(os.path.getsize(f"{daemon.db}-wal"))
        readers = [threading.Thread(target=read) for _ in range(8)]
        for reader in readers:
            reader.start()
        try:
            load(daemon, study, connections=1, seconds=3600, results=RESULTS)
        finally:
            stopping.set()
            for reader in readers:
                reader.join()
    row(f"the log's peak: {RESULTS:,} results one at a time, beside 8 readers of the status",
        f"{max(peak) / 1e6:.0f} MB")


def chores():
    with Daemon() as daemon, Daemon() as other:
        study = new_study(daemon)
        load(daemon, study, connections=4, batch=100, seconds=3600, results=VALUES)
        backup, archive = daemon.folder / "backup.db", daemon.folder / "study.ocba"
        steps = {
            "ocba backup": lambda: daemon.ocba("backup", backup),
            "ocbad --check": lambda: subprocess.run([BUILD / "ocbad", "--check", backup],
                                                    check=True, capture_output=True),
            "ocba archive": lambda: daemon.ocba("archive", study, archive),
            "ocba unarchive": lambda: other.ocba("unarchive", archive),
        }
        for name, step in steps.items():
            row(f"{name}, of {VALUES:,} values", f"{timed(step):.1f} s")


if __name__ == "__main__":
    log_under_readers()
    chores()
