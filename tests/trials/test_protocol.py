"""Whole trials by a protocol replay under ocba audit verify, and forgeries of them do not."""

import contextlib
import csv
import io
import json
import random
import threading
import unittest

from support.daemon import Daemon, run_ocba
from trails import rehashed

DESIGNS = [{"name": "placebo", "params": {"dose": 0}, "min_share": 0.2},
           *({"name": f"{dose} mg", "params": {"dose": dose}} for dose in (10, 20, 40))]
OUTPUTS = ["relief", {"name": "rash", "type": "binary"}, "weight"]
SAFE = {"output": "rash", "max": 0.3, "close_at": 0.9}
PLAIN = {"kind": "trial", "goal": "max", "budget": 70, "designs": DESIGNS, "control": "placebo",
         "blinded": True, "outputs": OUTPUTS, "strata": {"age": ["young", "old"], "site": []}}
PROTOCOLS = {
    "each-outcome": {"stop": {"pcs": 0.8}, "rule": "ocba-u-plus"},
    "futile": {"looks": [12, 24, 40, 55], "futility": {"margin": 300, "probability": 0.2}},
    "safe": {"constraints": [SAFE], "futility": {"probability": 0.01}},
    "lowest": {"goal": "min", "objective": {"param": "dose"}, "looks": [25, 50],
               "stop": {"confidence": 0.6},
               "constraints": [SAFE, {"output": "relief", "min": 0.3, "versus": "placebo"}]},
    "cure": {"objective": "rash", "top": 2, "looks": [15, 16, 45]},
}


class Course:
    """Takes a trial through a random series of everything that can happen to one."""

    def __init__(self, daemon, name, settings):
        self.daemon, self.path = daemon, f"/v1/studies/{name}"
        self.chance, self.waiting, self.count = random.Random(name), [], 0
        daemon.call("POST", "/v1/studies", {"name": name, **PLAIN, **settings})

    def send(self, method, route, body):
        """The trial may have stopped, or be locked, so a conflict is no failure."""
        reply = self.daemon.request(method, self.path + route, body)
        assert reply.status < 300 or reply.status in (404, 409), reply
        return reply

    def values(self, dose):
        """Takes the same random numbers for any dose, so that no assignment alters the course."""
        return {"relief": dose / 20 + self.chance.lognormvariate(0, 1),
                "rash": int(self.chance.random() < 0.1 or dose == 40),
                "weight": self.chance.choice([None, 70, 82.5])}

    def enrol(self):
        self.count += 1
        reply = self.send("POST", "/subjects", {
            "subject": f"S{self.count}", "site": self.chance.choice("NSW"),
            "strata": {"age": self.chance.choice(["young", "old"])}})
        if reply.status == 201:
            self.waiting.append(reply.json)

    def report(self, chance_of_missing=0.1):
        subject = self.waiting.pop(self.chance.randrange(len(self.waiting)))
        missing = self.chance.random() < chance_of_missing
        self.send("PUT", f"/subjects/{subject['subject']}/outcome",
                  {"missing": "moved"} if missing
                  else {"values": self.values(subject["params"]["dose"])})

    def disturb(self):
        amend = f"/observations/{self.chance.randint(1, 20)}/corrections"
        summary = {"design": "10 mg", "n": 3, "external": True, "variance": {"relief": 2},
                   "mean": {"relief": 1, "rash": 0.333}}
        why = {"reason": "why"}
        self.send(*self.chance.choice([
            ("POST", amend, {"values": {"rash": 0, "relief": 2}, **why}),
            ("POST", amend, {"void": True, **why}),
            ("POST", "/observations", summary),
            ("POST", f"/subjects/S{self.count}/unblindings", why),
            ("PATCH", "", {"rule": self.chance.choice(["ocba-u", "ocba-u-plus", "equal"]), **why}),
            ("PATCH", "", {"budget": self.chance.randint(70, 90), **why}),
            ("POST", "/resume", why)]))

    def complete_first_block(self):
        """Whatever the draws, each design then has the three outcomes that it needs to be judged.
        So `futile` stops at its first look, and `safe` closes 40 mg."""
        for _ in range(3 * len(DESIGNS)):
            self.enrol()
        while self.waiting:
            self.report(chance_of_missing=0)

    def run(self):
        for step in range(90):
            self.enrol()
            if len(self.waiting) > 4:
                self.report()
            if step % 4 == 3:
                self.disturb()
            if step == 35:
                self.daemon.restart()
                self.send("POST", "/designs", {"designs": [{"name": "x", "params": {"dose": 30}}]})
            if step in (55, 58, 60, 62):
                action = {55: "finish", 58: "resume", 60: "lock", 62: "unlock"}[step]
                self.send("POST", f"/{action}", {"reason": "why"})


class ProtocolTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.daemon = Daemon()
        cls.addClassCleanup(cls.daemon.close)
        for name, settings in PROTOCOLS.items():
            course = Course(cls.daemon, name, settings)
            if "futility" in settings:
                course.complete_first_block()
            course.run()

    def trail(self, name):
        return self.daemon.call("GET", f"/v1/studies/{name}/audit")["audit"]

    def assert_forgery_caught(self, entries, message):
        file = self.daemon.folder / "forged.csv"
        file.write_text(rehashed(entries), encoding="utf-8")
        done = run_ocba("audit", "verify", "--file", file, check=False)
        self.assertRegex(done.stderr, f"NOT verified: entry .*{message}")

    def test_each_course_verifies(self):
        for name in PROTOCOLS:
            with self.subTest(name):
                self.assertIn("agree with the trail",
                              self.daemon.ocba("audit", "verify", name).stdout)
        automatic = {entry["action"] for name in PROTOCOLS for entry in self.trail(name)
                     if entry["actor"] == "ocbad"}
        self.assertEqual(automatic, {"look", "stop", "close"})

    def test_a_look_a_stop_or_a_closure_cannot_be_left_out_or_made_up(self):
        for name, action in [("futile", "look"), ("futile", "stop"), ("safe", "close")]:
            entries = self.trail(name)
            place = [entry["action"] for entry in entries].index(action)
            self.assert_forgery_caught(entries[:place] + entries[place + 1:], f"for a {action}")
            self.assert_forgery_caught(entries[:place], f"missing.*for a {action}")
            self.assert_forgery_caught([*entries[:3], entries[place], *entries[3:]], "call for no")

    def test_a_look_cannot_be_reworded(self):
        entries = self.trail("futile")
        look = next(entry for entry in entries if entry["action"] == "look")
        detail = json.loads(look["detail"])
        detail["designs"][1]["p_better_by_margin"] += 0.001
        look["detail"] = json.dumps(detail)
        self.assert_forgery_caught(entries, "its p_better_by_margin is not")

    def test_a_changed_level_shows_in_the_assignments(self):
        entries = self.trail("cure")
        enrolment = [entry for entry in entries if entry["action"] == "enrol"][15]
        detail = json.loads(enrolment["detail"])
        detail["strata"]["age"] = "old" if detail["strata"]["age"] == "young" else "young"
        enrolment["detail"] = json.dumps(detail)
        self.assert_forgery_caught(entries, "the entries before it give")

    def test_nothing_is_enrolled_after_a_finish_or_changed_under_a_lock(self):
        entries = self.trail("cure")
        for action, message in [("finish", "had been ended"), ("lock", "was locked")]:
            early = next(entry for entry in entries if entry["action"] == action)
            self.assert_forgery_caught([*entries[:2], early, *entries[2:]], message)

    def test_the_report_and_the_export_agree_on_the_subjects(self):
        export = self.daemon.ocba("export", "safe", "subjects").stdout
        subjects = list(csv.DictReader(io.StringIO(export)))
        report = self.daemon.ocba("report", "safe").stdout
        old = sum(subject["strata.age"] == "old" for subject in subjects)
        self.assertRegex(report, rf"(?m)^all +{len(subjects)} ")
        self.assertRegex(report, rf"(?m)^age old +{old} ")
        self.assertRegex(report, r"ocbad +close .*40 mg.*its rash is over 0.3")
        self.assertIn(self.trail("safe")[-1]["hash"], report)
        self.assertEqual({subject["params.dose"] for subject in subjects
                          if subject["design"] == "20 mg"}, {"20"})

    def test_a_trial_goes_on_from_its_archive(self):
        file = self.daemon.folder / "cure.ocba"
        self.daemon.ocba("archive", "cure", file)
        with Daemon() as other:
            other.ocba("unarchive", file)
            other.ocba("update", "cure", "--budget", 200, "--reason", "extension")
            for subject in "ABC":
                other.ocba("enrol", "cure", subject, "--site", "N", "--strata", "age=old")
            other.ocba("audit", "verify", "cure")


class SortedSheetTest(unittest.TestCase):
    """One subject in seven has a rash, which is safe. The sheet lists those subjects first."""

    ROWS = sorted(((f"S{number}", number % 5, int(number % 7 == 6)) for number in range(210)),
                  key=lambda row: -row[2])

    def setUp(self):
        self.daemon = self.enterContext(Daemon())

    def create(self, **settings):
        self.daemon.call("POST", "/v1/studies", {
            "name": "t", "kind": "trial", "goal": "max", "budget": 400, "designs": ["a", "b"],
            "outputs": OUTPUTS[:2], "constraints": [{**SAFE, "max": 0.4, "close_at": 0.99}],
            **settings})

    def import_outcomes(self):
        for number in range(len(self.ROWS)):
            self.daemon.call("POST", "/v1/studies/t/subjects", {"subject": f"S{number}"})
        sheet = "subject,relief,rash\n" + "".join("{},{},{}\n".format(*row) for row in self.ROWS)
        self.daemon.call("POST", "/v1/studies/t/observations", sheet,
                         headers={"Content-Type": "text/csv"})

    def send_batch(self, rows):
        self.daemon.call("POST", "/v1/studies/t/observations", {"observations": [
            {"design": "a", "values": {"relief": relief, "rash": rash}}
            for _, relief, rash in rows]})

    def assert_states(self, *states):
        designs = self.daemon.call("GET", "/v1/studies/t")["designs"]
        self.assertEqual(tuple(design["state"] for design in designs), states)
        self.daemon.ocba("audit", "verify", "t")

    def test_a_file_is_reviewed_as_a_whole(self):
        self.create()
        self.import_outcomes()
        self.assert_states("open", "open")

    def test_a_look_within_a_file_sees_the_first_subjects_and_not_the_first_rows(self):
        self.create(looks=[30])
        self.import_outcomes()
        self.assert_states("open", "open")
        look, = self.daemon.call("GET", "/v1/studies/t/audit?action=look")["audit"]
        self.assertEqual(json.loads(look["detail"])["observed"], 30)

    def test_each_batch_is_reviewed_as_a_whole(self):
        self.create()
        self.send_batch(self.ROWS[:80])
        self.assert_states("open", "open")
        self.send_batch(self.ROWS[:30] * 3)
        self.assert_states("closed", "open")


class BusyTest(unittest.TestCase):
    def test_a_trial_verifies_while_it_enrols(self):
        with Daemon() as daemon:
            course = Course(daemon, "busy", {"budget": 100000})
            enough = threading.Event()

            def enrol():
                while not enough.is_set():
                    course.enrol()
                    course.report()

            def watch():
                """Makes the check's own request share reports that were made for others."""
                while not enough.is_set():
                    daemon.call("GET", course.path)

            threads = [threading.Thread(target=target) for target in (enrol, watch, watch)]
            with contextlib.ExitStack() as stack:
                for thread in threads:
                    thread.start()
                    stack.callback(thread.join)
                stack.callback(enough.set)
                lengths = set()
                while len(lengths) < 6:
                    self.assertTrue(threads[0].is_alive())
                    done = daemon.ocba("audit", "verify", "busy", "--json")
                    lengths.add(json.loads(done.stdout)["entries"])
