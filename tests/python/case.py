"""What the Python client's tests share."""

import logging
import random
import unittest

import ocba
from support.daemon import Daemon

MEANS = {"a": 1.0, "b": 2.0, "c": 4.0}


def simulate(lease):
    return random.Random(lease.seed).gauss(MEANS[lease.design], 1)


class Case(unittest.TestCase):
    """One daemon for a class, and one study for a test."""

    daemon_options = {}

    @classmethod
    def setUpClass(cls):
        logging.getLogger("ocba").addHandler(logging.NullHandler())
        cls.daemon = Daemon(**cls.daemon_options)
        cls.addClassCleanup(cls.daemon.close)
        cls.client = cls.connect()

    @classmethod
    def connect(cls, **options):
        defaults = {"url": cls.daemon.url, "token": cls.daemon.token or "",
                    "ca_file": cls.daemon.ca_file}
        return ocba.connect(**{**defaults, **options})

    def create(self, client=None, **settings):
        defaults = {"goal": "max", "designs": list(MEANS), "budget": 40, "seed": 1}
        return (client or self.client).create(self._testMethodName[:64], **{**defaults, **settings})

    def assert_spent(self, study, budget):
        status = study.status()
        self.assertEqual((status["state"], status["observed"], status["pending"]),
                         ("finished", budget, 0))
        self.assertEqual(len(list(study.observations())), budget)

    def lease_states(self, study):
        leases = self.daemon.call("GET", f"/v1/studies/{study.name}/leases")["leases"]
        return [lease["state"] for lease in leases]

    def assert_refused(self, code, call, *arguments, **options):
        with self.assertRaises(ocba.APIError) as caught:
            call(*arguments, **options)
        self.assertEqual(caught.exception.code, code)
        return caught.exception
