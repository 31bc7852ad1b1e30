"""The log: a reader that stops reading, floods, and what it says of access."""

import fcntl
import os
import re
import subprocess
import unittest

from hosting import lines_of
from ledger import STUDY, create_study
from support.daemon import Daemon, wait_until


class PipedDaemon(Daemon):
    """Its standard error is a small pipe, which the test reads only when it chooses."""

    def start(self):
        self.pipe, written = os.pipe()
        fcntl.fcntl(written, fcntl.F_SETPIPE_SZ, 4096)
        (self.folder / "log").touch()
        self.process = subprocess.Popen([*self.command, "--listen", "127.0.0.1:0"],
                                        stdout=subprocess.PIPE, stderr=written, **self.options)
        os.close(written)
        self.port = int(self.process.stdout.readline().rpartition(b":")[2])

    def close(self):
        try:
            super().close()
        finally:
            os.close(self.pipe)

    def write_long_lines(self, count):
        """Each line is over 1,500 bytes long, since the label's characters are escaped."""
        for _ in range(count):
            self.call("POST", "/v1/tokens", {"role": "admin", "label": "a" + "\x01" * 255})


class Log(unittest.TestCase):
    def test_an_unread_pipe_holds_up_nothing_not_even_stopping(self):
        with PipedDaemon(admin_token=True) as daemon:
            daemon.write_long_lines(100)
            create_study(daemon)
            daemon.stop()

    def test_lines_that_could_not_be_kept_are_counted(self):
        with PipedDaemon(admin_token=True) as daemon:
            daemon.write_long_lines(750)
            text = b""
            while not (dropped := re.search(rb"event=log_dropped lines=(\d+)\n", text)):
                text += os.read(daemon.pipe, 1 << 20)
            self.assertEqual(text.count(b"event=token_created") + int(dropped[1]), 750)

    def test_a_flood_of_expiries_is_summarised(self):
        with Daemon() as daemon:
            for name, count in (("s", 1000), ("other", 2)):
                create_study(daemon, name=name, lease_seconds=0.05, max_pending=1000)
                daemon.call("POST", f"/v1/studies/{name}/next", {"count": count})
                wait_until(lambda: daemon.call("GET", f"/v1/studies/{name}")["failures"] == count)
            daemon.stop()
            lines = lines_of(daemon, "lease_expired")
            self.assertEqual(len(lines), 10 + 2 + 1)
            self.assertRegex(lines[-1], 'study="s" repeats=990$')

    def test_refusals_and_tokens_are_named_and_text_stays_text(self):
        with Daemon(admin_token=True) as daemon:
            create_study(daemon)
            token = daemon.call("POST", "/v1/tokens", {
                "role": "viewer", "study": "s", "label": "a\x1b[2J\x9b\u2028\u202e\nb"})
            daemon.request("POST", STUDY + "/next", token=token["token"], expect=403,
                           headers={"X-Forwarded-For": "192.0.2.7"})
            daemon.call("DELETE", f"/v1/tokens/{token['id']}")
            daemon.request("GET", STUDY, token=token["token"], expect=401)
            daemon.request("GET", "/v1/studies/" + token["token"], token=None, expect=401)
            forbidden, revoked, stranger = lines_of(daemon, "access_refused")
            self.assertIn('address="127.0.0.1" forwarded_for="192.0.2.7" token=1 study="s"',
                          forbidden)
            self.assertIn('status=401 code="unauthenticated" address="127.0.0.1" token=1', revoked)
            self.assertNotIn("token=", stranger)
            self.assertNotIn(token["token"], daemon.log)
            for event in ("token_created", "token_revoked"):
                self.assertIn(r'token=1 role="viewer" label="a\u001b[2J\u009b\u2028\u202e\nb"',
                              *lines_of(daemon, event))

    def test_tokens_without_access_control_are_warned_of(self):
        with Daemon(admin_token=True) as daemon:
            daemon.call("POST", "/v1/tokens", {"role": "admin"})
            daemon.restart(kill=False)
            daemon.stop()
            self.assertFalse(lines_of(daemon, "access_control_off"))
            with Daemon(database=daemon.db) as unguarded:
                self.assertIn("level=warning event=access_control_off tokens=1", unguarded.log)
