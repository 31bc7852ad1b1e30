"""A client that openapi-typescript made from the OpenAPI document. build.mk compiles it."""

import json
import subprocess
import unittest

from support.daemon import PATIENCE, ROOT, Daemon, clean_environment

SCRIPT = """import { runStudy } from "./study.js";
            console.log(JSON.stringify(await runStudy(process.env.OCBA_URL)));"""


class Generated(unittest.TestCase):
    def test_it_runs_a_study(self):
        with Daemon() as daemon:
            done = subprocess.run(["node", "--input-type=module", "--eval", SCRIPT], text=True,
                                  cwd=ROOT / "build/generated-client", capture_output=True,
                                  env=clean_environment(daemon.client_env), timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        status = json.loads(done.stdout)
        self.assertEqual((status["state"], status["best"]), ("finished", "2 nurses"))

    def test_the_defaults_that_a_client_of_the_first_release_must_send_are_taken(self):
        with Daemon() as daemon:
            daemon.call("POST", "/v1/studies", {
                "name": "s", "goal": "min", "budget": 9, "designs": 2, "kind": "simulation",
                "rule": "ocba-u", "n0": 3, "indifference": 0, "lease_seconds": 600,
                "paused": False, "blinded": False, "outcome_days": 30})
