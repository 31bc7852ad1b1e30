"""What the tests of `ocba plan` and `ocba simulate` share."""

import json
import math
import shlex
import tempfile
import unittest
from pathlib import Path

from support.daemon import run_ocba

# A seeded estimate may lie this many standard errors from the truth.
SIGMAS = 4


def ocba(line, *more, **options):
    return run_ocba(*shlex.split(line), *more, **options)


def simulate(flags, *more, **options):
    """The results by rule. They have no posterior PFS, which is slow, unless `flags` ask."""
    quick = "" if "--posterior-reps" in flags else "--posterior-reps 0"
    output = ocba(f"simulate --json {quick} {flags}", *more, **options).stdout
    return {result["rule"]: result for result in json.loads(output)["results"]}


def plan(flags, *more, **options):
    return json.loads(ocba(f"plan --json {flags}", *more, **options).stdout)


def normal_cdf(z):
    return math.erfc(-z / math.sqrt(2)) / 2


class Case(unittest.TestCase):
    def path(self, name, text=None):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, name)
        if text is not None:
            path.write_text(text, encoding="utf-8")
        return path

    def assert_proportion(self, found, expected, runs, expected_runs=math.inf):
        se = math.sqrt(expected * (1 - expected) * (1 / runs + 1 / expected_runs))
        self.assertAlmostEqual(found, expected, delta=SIGMAS * se)

    def assert_all_near(self, found, expected, delta):
        self.assertEqual(len(found), len(expected))
        for one, other in zip(found, expected):
            self.assertAlmostEqual(one, other, delta=delta)
