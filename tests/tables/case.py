"""One daemon for a class of tests, and a study of its own for each test."""

import unittest

from support.daemon import Daemon


class StudyCase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.daemon = Daemon(admin_token=True)
        cls.addClassCleanup(cls.daemon.close)

    def setUp(self):
        self.name = self._testMethodName[:60]
        self.path = f"/v1/studies/{self.name}"

    def create(self, designs=("a", "b"), suffix="", **settings):
        body = {"name": self.name + suffix, "goal": "max", "budget": 1000,
                "designs": list(designs), **settings}
        return self.daemon.call("POST", "/v1/studies", body)

    def post(self, route, body):
        return self.daemon.call("POST", self.path + route, body)

    def get(self, route=""):
        return self.daemon.call("GET", self.path + route)

    def upload(self, csv, query="", expect=200, suffix=""):
        return self.daemon.request("POST", f"{self.path}{suffix}/observations?{query}", csv,
                                   {"Content-Type": "text/csv"}, expect=expect).json

    def assert_counts(self, reply, accepted, duplicates):
        self.assertEqual((reply["accepted"], reply["duplicates"]), (accepted, duplicates))

    def posterior(self, suffix=""):
        return {design["name"]: (design["n"], design["mean"], design["variance"])
                for design in self.get(suffix)["designs"]}

    def enrol(self, *subjects):
        return [self.post("/subjects", {"subject": subject})["design"] for subject in subjects]
