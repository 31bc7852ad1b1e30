"""The sums that format 2 added are computed from the observations of a database of format 1."""

import contextlib
import gzip
import sqlite3
import statistics
import tempfile
import unittest
from pathlib import Path

from support.daemon import Daemon


def expected_sums(rows):
    """From (value, n, variance) rows. A summary counts as symmetric about its mean."""
    singles = [value for value, n, _ in rows if n == 1]
    origin = rows[0][0]
    mean = statistics.fmean([value - origin for value, _, _ in rows], [n for _, n, _ in rows])
    groups = [(value - origin - mean, n, (n - 1) * (variance or 0)) for value, n, variance in rows]
    squares = sum(n * gap ** 2 + within for gap, n, within in groups)
    cubes = sum(n * gap ** 3 + 3 * gap * within for gap, n, within in groups)
    return len(singles), min(singles), max(singles), cubes / squares ** 1.5 if squares else 0


class Sums(unittest.TestCase):
    def test_they_follow_from_the_values_that_stand(self):
        with tempfile.NamedTemporaryFile() as file:
            Path(file.name).write_bytes(
                gzip.decompress(Path(__file__).with_name("1.sqlite.gz").read_bytes()))
            with Daemon(database=file.name) as daemon:
                daemon.stop()
                with contextlib.closing(sqlite3.connect(daemon.db)) as db:
                    self.compare(db)

    def compare(self, db):
        designs = db.execute("SELECT study, id, singles, least, greatest, skew FROM designs"
                             " WHERE n > 0").fetchall()
        self.assertGreater(sum(abs(design[-1]) > 0.01 for design in designs), 3)
        for study, design, *stored, skew in designs:
            rows = db.execute("SELECT value, n, variance FROM observations"
                              " WHERE study = ? AND design = ? AND NOT void",
                              (study, design)).fetchall()
            *expected, expected_skew = expected_sums(rows)
            self.assertEqual(stored, expected)
            self.assertAlmostEqual(skew, expected_skew, places=9)
