"""Connections that stall, HEAD, the size of headers, and Accept."""

import contextlib
import socket
import ssl
import time
import unittest
from pathlib import Path

from ledger import STUDY, create_study
from support.daemon import PATIENCE, Daemon, wait_until
from test_clients import connect, is_closed

HEALTH = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"


def seconds_awake(daemon):
    """How long its main thread has run or waited to run, which is the same on a busy machine."""
    running, waiting, _ = Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()
    return (int(running) + int(waiting)) / 1e9


class PausedHandshake:
    """A TLS client that has sent its first message, and has had the daemon's answer."""

    def __init__(self, daemon, version=ssl.TLSVersion.TLSv1_3):
        self.socket = connect(daemon)
        self.incoming, self.outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        context = ssl.create_default_context(cafile=daemon.ca_file)
        context.maximum_version = version
        self.tls = context.wrap_bio(self.incoming, self.outgoing, server_hostname="localhost")
        with contextlib.suppress(ssl.SSLWantReadError):
            self.tls.do_handshake()
        self.exchange()

    def exchange(self):
        self.socket.sendall(self.outgoing.read())
        received = self.socket.recv(65536)
        assert received, "the daemon closed the connection"
        self.incoming.write(received)

    def complete(self, step):
        while True:
            try:
                return step()
            except ssl.SSLWantReadError:
                self.exchange()

    def close(self):
        self.socket.close()


class Stalls(unittest.TestCase):
    def test_a_paused_handshake_uses_no_processor_and_can_go_on(self):
        with Daemon(tls=True) as daemon, contextlib.ExitStack() as stack:
            versions = [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3] * 2
            clients = [stack.enter_context(contextlib.closing(PausedHandshake(daemon, version)))
                       for version in versions]
            before = seconds_awake(daemon)
            time.sleep(1)
            self.assertLess(seconds_awake(daemon) - before, 0.6)
            for client in clients[:2]:
                client.complete(client.tls.do_handshake)
                client.tls.write(HEALTH)
                self.assertIn(b" 200 ", client.complete(client.tls.read))
            daemon.stop()  # with two still paused

    def test_a_handshake_has_the_time_of_a_request(self):
        with Daemon(tls=True, arguments=["--request-seconds", "1"]) as daemon, \
                contextlib.closing(PausedHandshake(daemon)) as client:
            wait_until(lambda: is_closed(client.socket), seconds=20, what="the handshake's end")

    def test_a_request_line_has_the_time_of_a_request_but_idling_has_longer(self):
        with Daemon(arguments=["--request-seconds", "1"]) as daemon, \
                connect(daemon) as idle, connect(daemon) as used, connect(daemon) as fresh:
            for client in (idle, used):
                client.sendall(HEALTH)
                self.assertIn(b'"ok"', client.recv(4096))
            time.sleep(0.1)  # for the daemon to finish with the request that it has answered

            def trickle():
                for client in (used, fresh):
                    with contextlib.suppress(OSError):
                        client.send(b"G")
                return is_closed(used) and is_closed(fresh)
            wait_until(trickle, seconds=20, what="the slow clients to be cut off")
            idle.sendall(HEALTH)
            self.assertIn(b'"ok"', idle.recv(4096))


class Headers(unittest.TestCase):
    def test_head_leaves_the_connection_fit_for_the_next_request(self):
        with Daemon() as daemon:
            create_study(daemon)
            for path, kind in ((STUDY + "/observations?format=csv", b"text/csv"),
                               (STUDY + "/events", b"text/event-stream"),
                               ("/v1/backup", b"sqlite3"), (STUDY, b"application/json")):
                with self.subTest(path), connect(daemon) as client, client.makefile("rb") as lines:
                    client.sendall(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
                    self.assertIn(kind, b"".join(iter(lines.readline, b"\r\n")))
                    client.sendall(HEALTH)
                    self.assertEqual(lines.readline(), b"HTTP/1.1 200 OK\r\n")

    def test_headers_may_take_16_kib(self):
        def status(headers):
            with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as client:
                client.sendall(HEALTH[:-2] + headers + b"\r\n")
                return client.recv(12)[9:]
        with Daemon() as daemon:
            self.assertEqual(status(b"X-Long: %s\r\n" % (b"a" * 16300)), b"200")
            self.assertEqual(status(b"X-Many: %s\r\n" % (b"a" * 190) * 80), b"200")
            self.assertEqual(status(b"Cookie: a=%s\r\n" % (b"a" * 10000)), b"200")
            self.assertEqual(status(b"X-Long: %s\r\n" % (b"a" * 16400)), b"431")

    def test_accept_is_weighed(self):
        cases = {"application/json, text/csv;q=0.1": "json", "text/csv;q=0": "json",
                 "text/csv; q=0.5, */*": "json", "application/json, text/csv": "json",
                 "text/csvx": "json", "*/*": "json", "Text/CSV": "csv", "text/csv, */*": "csv",
                 "application/json;q=0.2, text/csv;charset=utf-8; Q=0.3": "csv",
                 "text/csv;q=0.5, application/json;q=0.1, */*": "csv"}
        with Daemon() as daemon:
            create_study(daemon)
            for accept, wanted in cases.items():
                reply = daemon.request("GET", STUDY + "/observations", headers={"Accept": accept})
                self.assertIn(wanted, reply.headers["Content-Type"], accept)
