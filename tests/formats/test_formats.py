"""A database of every format opens, serves what it served, and carries on."""

import gzip
import json
import math
import tempfile
import unittest
from pathlib import Path

from make_fixture import (CORRELATED, CSV, LOCKED, PAIRED, PAIRED_SHEET, PROTOCOL, SIMULATION,
                          TRIAL)
from support.daemon import ROOT, Daemon

HERE = Path(__file__).parent
LATEST = max(int(path.name[:3]) for path in ROOT.glob("schema/[0-9]*"))
# The latest format gets its fixture when it is released. Every earlier one must have its own.
FORMATS = [number for number in range(1, LATEST + 1)
           if number < LATEST or (HERE / f"{number}.sqlite.gz").exists()]
# Computed afresh, and free to improve.
ADVICE = ("warnings", "warning_codes", "estimated_samples_to_stop", "doubt", "contenders",
          "suggested_indifference", "in_order", "pairing")
FROM_QUADRATURE = ("pcs", "log10_pfs", "p_best", "target_share", "p_feasible", "p_better")


class Formats(unittest.TestCase):
    def assert_holds(self, now, then, place):
        """Fields may have been added since."""
        if isinstance(then, dict):
            for name in then.keys() - {*ADVICE, "last_used_at"}:
                self.assert_holds(now[name], then[name], f"{place}/{name}")
        elif isinstance(then, list):
            self.assertEqual(len(now), len(then), place)
            for index, pair in enumerate(zip(now, then)):
                self.assert_holds(*pair, f"{place}/{index}")
        elif place.endswith(FROM_QUADRATURE) and then:
            self.assertTrue(math.isclose(now, then, rel_tol=1e-5), place)
        elif isinstance(then, float):
            self.assertTrue(math.isclose(now, then, rel_tol=1e-13), place)
        else:
            self.assertEqual(now, then, place)

    def carry_on(self, daemon):
        retry, = daemon.call("POST", SIMULATION + "/next")["leases"]
        self.assertEqual((retry["reason"], retry["attempt"]), ("retry", 2))
        told = daemon.call("POST", SIMULATION + "/observations",
                           {"lease": retry["id"], "value": 1e9})
        self.assertEqual(told["accepted"], 1)
        daemon.request("POST", TRIAL + "/subjects", {"subject": "new"}, expect=201)
        daemon.ocba("audit", "verify", "trial")
        self.assertEqual(daemon.call("GET", CORRELATED)["best"], "2")

    def carry_on_from_format_2(self, daemon):
        for number in range(8):
            subject = f"new{number}"
            daemon.call("POST", PROTOCOL + "/subjects",
                        {"subject": subject, "site": "N", "strata": {"age": "old"}})
            daemon.call("PUT", f"{PROTOCOL}/subjects/{subject}/outcome",
                        {"values": {"relief": 3, "rash": 0}})
        self.assertEqual(daemon.call("GET", PROTOCOL)["trial"]["looks_taken"], 2)
        again = daemon.call("POST", PAIRED + "/observations", PAIRED_SHEET, headers=CSV)
        self.assertEqual(again["accepted"], 0)
        retry, = daemon.call("POST", PAIRED + "/next")["leases"]
        self.assertEqual((retry["reason"], retry["failures"]), ("retry", 0))
        daemon.request("PATCH", LOCKED, {"budget": 600}, expect=409)
        for name in ("protocol", "paired", "locked"):
            daemon.ocba("audit", "verify", name)

    def test_every_format(self):
        for number in FORMATS:
            with self.subTest(number), tempfile.NamedTemporaryFile() as file:
                Path(file.name).write_bytes(
                    gzip.decompress((HERE / f"{number}.sqlite.gz").read_bytes()))
                with Daemon(admin_token=True, database=file.name) as daemon:
                    for past in json.loads((HERE / f"{number}.json").read_text()):
                        self.assert_holds(daemon.call(**past["request"]), past["reply"],
                                          past["request"]["path"])
                    self.carry_on(daemon)
                    if number >= 2:
                        self.carry_on_from_format_2(daemon)
