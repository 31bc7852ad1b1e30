"""What the tests of an operator's slips share: ocbad as a command, its files, and its metrics."""

import contextlib
import shutil
import sqlite3
import subprocess
from pathlib import Path

from support.daemon import BUILD, PATIENCE, assert_no_sanitizer_report, clean_environment


def run_ocbad(*arguments, **options):
    """Runs an ocbad that is expected to end by itself."""
    done = subprocess.run([BUILD / "ocbad", "--listen", "127.0.0.1:0", *map(str, arguments)],
                          env=clean_environment(), capture_output=True, text=True,
                          timeout=PATIENCE, **options)
    assert_no_sanitizer_report(done.stderr)
    return done


def beside(database, suffix):
    return Path(f"{database}{suffix}")


def copy_files(source, target):
    """Makes the database's files in `target` be those in `source`, as a snapshot does."""
    target.mkdir(exist_ok=True)
    for file in target.glob("ocbad.db*"):
        file.unlink()
    for file in source.glob("ocbad.db*"):
        shutil.copy2(file, target)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.glob("ocbad.db*")}


def query(database, sql, *values):
    with contextlib.closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(sql, values).fetchall()


def metric(daemon, name):
    """The value of ocbad_NAME, where NAME includes any labels; None if it is absent."""
    lines = daemon.request("GET", "/metrics", expect=200).text.splitlines()
    values = [line.split()[-1] for line in lines if line.startswith(f"ocbad_{name} ")]
    return float(values[0]) if values else None


def lines_of(daemon, event):
    return [line for line in daemon.log.splitlines() if f" event={event} " in line]


def add_values(daemon, study, count):
    rows = "".join(f"{1 + row % 2},{row}.5\n" for row in range(count))
    daemon.call("POST", f"/v1/studies/{study}/observations", "design,value\n" + rows,
                headers={"Content-Type": "text/csv"})
