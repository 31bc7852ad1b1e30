"""Clients that misbehave, and a clock that jumps."""

import contextlib
import datetime
import socket
import struct
import time
import unittest

from faulty import FaultyDaemon
from ledger import STUDY, Farm, create_study
from support.daemon import PATIENCE, Daemon, wait_until

BODY = b'{"design": "1", "value": 123456}'
HEAD = b"POST %s/observations HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
REQUEST = HEAD % (STUDY.encode(), len(BODY)) + BODY
YEAR = 365 * 24 * 3600


def connect(daemon):
    return socket.create_connection(("127.0.0.1", daemon.port), PATIENCE)


def is_closed(client):
    client.setblocking(False)
    try:
        return client.recv(1) == b""
    except BlockingIOError:
        return False
    except ConnectionError:
        return True


def reset(client):
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()


def gauge(daemon, name):
    lines = daemon.request("GET", "/metrics").text.splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"ocbad_{name} "))


class Clients(unittest.TestCase):
    def test_trickled_headers_and_bodies_are_cut_off(self):
        starts = [b"POST /v1/studies HTTP/1.1\r\nX-Slow: ", HEAD % (b"/v1/studies", 5000)]
        with Daemon(arguments=["--request-seconds", "1"]) as daemon, \
                contextlib.ExitStack() as stack:
            create_study(daemon)
            clients = [stack.enter_context(connect(daemon)) for _ in starts]
            for client, start in zip(clients, starts):
                client.sendall(start)

            def trickle():
                for client in clients:
                    with contextlib.suppress(OSError):
                        client.send(b"a")
                return all(map(is_closed, clients))
            with Farm(daemon, workers=1) as farm:
                farm.await_progress()
                wait_until(trickle, seconds=20, what="the slow clients to be cut off")
                farm.await_progress()
            daemon.stop()
            farm.ledger.check(daemon.db)

    def test_a_client_that_vanishes_mid_request_changes_nothing(self):
        with Daemon() as daemon:
            create_study(daemon)
            for length in range(len(REQUEST)):
                client = connect(daemon)
                client.sendall(REQUEST[:length])
                (reset if length % 2 else socket.socket.close)(client)
            wait_until(lambda: gauge(daemon, "connections") == 1, what="the connections to close")
            self.assertEqual(daemon.call("GET", STUDY)["observed"], 0)

    def test_clients_that_vanish_before_their_reply(self):
        reads = [b"GET %s%s HTTP/1.1\r\nHost: localhost\r\n\r\n" % (STUDY.encode(), path)
                 for path in (b"", b"/events", b"/observations?format=csv")]
        with Daemon() as daemon:
            create_study(daemon)
            with Farm(daemon, workers=2) as farm:
                for turn in range(120):
                    client = connect(daemon)
                    value = b"%06d" % (100000 + turn)
                    client.sendall([REQUEST.replace(b"123456", value), *reads][turn % 4])
                    time.sleep(turn % 3 / 1000)
                    reset(client)
                wait_until(lambda: gauge(daemon, "streams") == 0, what="the streams to close")
            daemon.stop()
            farm.ledger.check(daemon.db)

    def test_connections_past_the_limit_are_closed_at_once(self):
        with Daemon(arguments=["--max-connections", "20"]) as daemon:
            with contextlib.ExitStack() as stack:
                clients = [stack.enter_context(connect(daemon)) for _ in range(60)]
                wait_until(lambda: all(map(is_closed, clients[20:])), what="the surplus to close")
                clients[0].settimeout(PATIENCE)
                clients[0].sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
                self.assertIn(b" 200 ", clients[0].recv(100))

            def serves():
                with contextlib.suppress(ConnectionError):
                    return daemon.request("GET", "/healthz").status == 200
            wait_until(serves, what="room for a connection")
            self.assertIn("event=connection_limit", daemon.log)


class Clock(unittest.TestCase):
    def test_a_leap_ahead_expires_no_lease_and_forgets_no_key(self):
        with FaultyDaemon() as daemon:
            create_study(daemon)
            key = {"Idempotency-Key": "first"}
            first = daemon.call("POST", STUDY + "/next", headers=key)
            daemon.control.clock_offset = 2 * YEAR
            time.sleep(0.3)  # a few of the writer's ticks
            lease = daemon.call("POST", STUDY + "/next")["leases"][0]
            self.assertGreater(int(lease["expires_at"][:4]), datetime.date.today().year)
            self.assertEqual((lease["id"], lease["reason"]), (2, "initial"))
            self.assertEqual(daemon.call("POST", STUDY + "/next", headers=key), first)

    def test_a_leap_back_keeps_no_lease_alive(self):
        with FaultyDaemon() as daemon:
            create_study(daemon, lease_seconds=0.3)
            daemon.call("POST", STUDY + "/next")
            daemon.control.clock_offset = -YEAR
            wait_until(lambda: daemon.call("GET", STUDY)["failures"], what="the lease to expire")
            self.assertEqual(daemon.call("POST", STUDY + "/next")["leases"][0]["attempt"], 2)
