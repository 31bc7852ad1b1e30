"""The image's entry point and health check, run on this machine against the real daemon."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.daemon import BUILD, ROOT, Daemon


class EntryPoint(unittest.TestCase):
    def start(self, **options):
        volume = tempfile.TemporaryDirectory()
        self.addCleanup(volume.cleanup)
        self.token_file = Path(volume.name, "admin-token")
        env = {"PATH": f"{BUILD}:{os.defpath}", "OCBAD_DB": f"{volume.name}/ocbad.db"}
        return Daemon(program=ROOT / "docker/entrypoint.sh", env=env, **options)

    def is_healthy(self, daemon, **env):
        env["OCBAD_LISTEN"] = f"0.0.0.0:{daemon.port}"
        return subprocess.run([ROOT / "docker/healthcheck.sh"], env={"PATH": os.defpath, **env},
                              capture_output=True).returncode == 0

    def test_it_makes_a_private_token_once_and_never_logs_it(self):
        with self.start() as daemon:
            token = self.token_file.read_text()
            self.assertRegex(token, r"\A[0-9a-f]{64}\Z")
            self.assertEqual(self.token_file.stat().st_mode & 0o777, 0o600)
            daemon.restart()
            daemon.request("GET", "/v1/studies", expect=401)
            daemon.request("GET", "/v1/studies", token=token, expect=200)
            self.assertIn(str(self.token_file), daemon.log)
            self.assertNotIn(token, daemon.log)
            self.assertTrue(self.is_healthy(daemon))
            daemon.stop()
            self.assertFalse(self.is_healthy(daemon))

    def test_checking_a_backup_needs_no_volume(self):
        with Daemon() as daemon:
            env = {"PATH": f"{BUILD}:{os.defpath}", "OCBAD_DB": f"{daemon.folder}/none/ocbad.db"}
            done = subprocess.run([ROOT / "docker/entrypoint.sh", "--check", daemon.db], env=env,
                                  capture_output=True, text=True)
            self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_a_given_token_is_used_and_the_health_check_follows_tls(self):
        with self.start(admin_token=True, tls=True) as daemon:
            daemon.request("GET", "/v1/studies", expect=200)
            self.assertFalse(self.token_file.exists())
            self.assertTrue(self.is_healthy(daemon, OCBAD_TLS_CERT=str(daemon.ca_file)))
