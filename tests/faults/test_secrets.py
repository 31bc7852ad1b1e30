"""SIGHUP, certificates that expire, and tokens with limits."""

import contextlib
import datetime
import json
import signal
import unittest

from faulty import FaultyDaemon
from hosting import lines_of
from ledger import STUDY, create_study
from support.daemon import ADMIN_TOKEN, Daemon, make_certificate, wait_until

DAY = 24 * 3600
NEW_TOKEN = "another-admin-token-0123456789"


def reload(daemon):
    before = len(lines_of(daemon, "reloaded"))
    daemon.process.send_signal(signal.SIGHUP)
    return wait_until(lambda: lines_of(daemon, "reloaded")[before:], seconds=20)[0]


def in_days(days):
    return (datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(days)).isoformat()


@contextlib.contextmanager
def event_stream(daemon, token):
    with contextlib.closing(daemon.connection()) as connection:
        connection.request("GET", STUDY + "/events", headers={"Authorization": f"Bearer {token}"})
        stream = connection.getresponse()
        while stream.readline().strip():
            continue
        yield stream


class Reloading(unittest.TestCase):
    def test_a_new_certificate_serves_new_connections_and_old_ones_go_on(self):
        with Daemon(tls=True) as daemon, contextlib.closing(daemon.connection()) as old:
            old.connect()
            make_certificate(daemon.folder)
            self.assertIn('certificate="read"', reload(daemon))
            daemon.call("GET", "/healthz")  # which now trusts the new certificate alone
            old.request("GET", "/healthz")
            self.assertEqual(old.getresponse().status, 200)

    def test_a_new_admin_token_ends_the_old_one_and_its_streams(self):
        with Daemon(admin_token=True) as daemon:
            create_study(daemon)
            made = daemon.call("POST", "/v1/tokens", {"role": "admin"})["token"]
            self.assertIn('admin_token="same"', reload(daemon))
            with event_stream(daemon, ADMIN_TOKEN) as stream:
                (daemon.folder / "admin-token").write_text(NEW_TOKEN)
                self.assertIn('admin_token="changed"', reload(daemon))
                daemon.request("GET", STUDY, expect=401)
                for token in (NEW_TOKEN, made):
                    daemon.call("POST", STUDY + "/next", token=token)
                self.assertNotIn(b"data:", stream.read())

    def test_files_that_cannot_be_used_leave_the_old_ones_in_use(self):
        with Daemon(admin_token=True, tls=True) as daemon:
            (daemon.folder / "other").mkdir()
            make_certificate(daemon.folder / "other")[1].replace(daemon.folder / "key.pem")
            (daemon.folder / "admin-token").write_text("")
            self.assertIn('certificate="failed" admin_token="failed"', reload(daemon))
            self.assertEqual(len(lines_of(daemon, "reload_failed")), 2)
            daemon.request("GET", "/v1/me", expect=200)
            daemon.request("GET", "/v1/me", token=None, expect=401)

    def test_a_certificate_is_warned_of_before_and_after_it_expires(self):
        with FaultyDaemon(tls=True) as daemon:  # whose certificate lasts two days
            self.assertEqual(len(lines_of(daemon, "certificate_expiring")), 1)
            daemon.control.clock_offset = 3 * DAY
            wait_until(lambda: lines_of(daemon, "certificate_expired"))
            daemon.restart()
            self.assertEqual(len(lines_of(daemon, "certificate_expired")), 2)


class Tokens(unittest.TestCase):
    def test_a_token_expires_and_so_do_its_streams_and_the_tokens_that_it_made(self):
        with FaultyDaemon(admin_token=True) as daemon:
            create_study(daemon)
            first = daemon.call("POST", "/v1/tokens", {"role": "admin", "expires_at": in_days(1)})
            made = daemon.call("POST", "/v1/tokens", {"role": "admin"}, token=first["token"])
            self.assertEqual(made["expires_at"], first["expires_at"])
            daemon.request("POST", "/v1/tokens", {"role": "admin", "expires_at": in_days(2)},
                           token=first["token"], expect=422)
            with event_stream(daemon, first["token"]) as stream:
                daemon.control.clock_offset = DAY + 1
                for token in (first, made):
                    refusal = daemon.request("GET", STUDY, token=token["token"], expect=401)
                    self.assertIn("expired", refusal.json["detail"])
                daemon.call("POST", STUDY + "/next")
                self.assertNotIn(b"data:", stream.read())

    def test_an_expiry_is_a_real_time_to_come(self):
        with Daemon(admin_token=True) as daemon:
            def make(time):
                return daemon.request("POST", "/v1/tokens", {"role": "admin", "expires_at": time})
            self.assertEqual(make("2100-01-01t00:30:00.25+01:00").json["expires_at"],
                             "2099-12-31T23:30:00Z")
            for time in ("2100-02-29T00:00:00Z", "2100-01-01", "2100-01-01T00:00:00", 5,
                         "2100-01-01T24:00:00Z", "2100-01-01T00:00:00Zx", "1970-01-01T00:00:00Z"):
                self.assertEqual(make(time).json["pointer"], "/expires_at", time)

    def test_the_last_use_is_shown_and_costs_few_writes(self):
        with Daemon(admin_token=True) as daemon:
            used, _ = [daemon.call("POST", "/v1/tokens", {"role": "admin"}) for _ in range(2)]
            for _ in range(20):
                daemon.call("GET", "/v1/me", token=used["token"])
            daemon.restart(kill=False)
            self.assertIn("commits=3", *lines_of(daemon, "stopped"))
            used, unused = daemon.call("GET", "/v1/tokens")["tokens"]
            self.assertGreaterEqual(used["last_used_at"], used["created_at"])
            self.assertIsNone(unused["last_used_at"])

    def test_values_without_a_lease_are_audited_and_can_be_forbidden(self):
        with Daemon(admin_token=True) as daemon:
            create_study(daemon)
            worker = ("token", "create", "--role", "worker", "--study", "s")
            free = daemon.ocba(*worker, "--label", "farm").stdout.strip()
            bound = daemon.ocba(*worker, "--leases-only").stdout.strip()
            daemon.request("POST", "/v1/tokens", {"role": "admin", "leases_only": True}, expect=422)

            def tell(token, *items, expect=200):
                daemon.request("POST", STUDY + "/observations", {"observations": items},
                               token=token, expect=expect)
            summary = {"design": "2", "n": 10 ** 6, "mean": 9, "variance": 1, "key": "k"}
            single = {"design": "1", "value": 1}
            leased = {"lease": daemon.call("POST", STUDY + "/next", token=bound)["leases"][0]["id"],
                      "value": 1}
            tell(bound, summary, expect=403)
            tell(bound, leased, single, expect=403)
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 0)
            tell(bound, leased)
            tell(free, summary)
            tell(free, summary, single, leased, single)
            entries = [(entry["actor"], json.loads(entry["detail"]))
                       for entry in daemon.call("GET", STUDY + "/audit")["audit"]
                       if entry["action"] == "import"]
            self.assertEqual(entries, [
                ("worker token 1 (farm)", {"design": "2", "value": 9, "n": 10 ** 6,
                                           "observation": 2}),
                ("worker token 1 (farm)", {"n": 2, "observation": 3, "last_observation": 4})])
            daemon.ocba("audit", "verify", "s")
