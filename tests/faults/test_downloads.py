"""Downloads through a proxy that speaks HTTP/1.0, where a part can pass for the whole."""

import contextlib
import http.server
import socket
import threading
import unittest

import ocba
from hosting import add_values, run_ocbad
from ledger import STUDY, create_study
from support.daemon import PATIENCE, Daemon

EXPORT = STUDY + "/observations?format=csv"
ROWS = 2500


def fetch_by_1_0(daemon, path, headers=()):
    """The reply's header lines and its body."""
    lines = [f"GET {path} HTTP/1.0", *(f"{name}: {value}" for name, value in headers), "", ""]
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as upstream:
        upstream.sendall("\r\n".join(lines).encode())
        head, _, body = b"".join(iter(lambda: upstream.recv(65536), b"")).partition(b"\r\n\r\n")
    return head.split(b"\r\n"), body


@contextlib.contextmanager
def proxy(daemon, keep=None, states_length=False, passes_mark=True):
    """Passes on the first `keep` bytes of each download, as if that were all. Yields its URL."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            head, body = fetch_by_1_0(daemon, self.path, [
                header for header in self.headers.items()
                if passes_mark or header[0] != "Ocba-End-Mark"])
            body = body[:keep]
            head = [line for line in head if not line.startswith(b"Content-Length")]
            head += [b"Content-Length: %d" % len(body)] if states_length else []
            self.wfile.write(b"\r\n".join([*head, b"", body]))

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
            thread.join()


class Downloads(unittest.TestCase):
    def setUp(self):
        self.daemon = self.enterContext(Daemon())
        create_study(self.daemon)
        add_values(self.daemon, "s", ROWS)
        self.whole = self.daemon.request("GET", EXPORT).body
        self.file = self.daemon.folder / "download"

    def ocba(self, url, *arguments):
        return self.daemon.ocba(*arguments, env={"OCBA_URL": url}, check=False)

    def test_ocba_takes_no_part_for_the_whole(self):
        commands = [("export", "s"), ("export", "s", "-o", self.file), ("backup", self.file),
                    ("backup", "-"), ("archive", "s", self.file, "--remove")]
        end_of_a_row = self.whole.index(b"\n", 4000) + 1
        for keep, states_length in ((end_of_a_row, False), (end_of_a_row, True), (-1, False)):
            with proxy(self.daemon, keep, states_length) as url:
                for command in commands:
                    done = self.ocba(url, *command)
                    self.assertEqual(done.returncode, 1, command)
                    self.assertIn("cut off", done.stderr)
                    self.assertEqual(list(self.daemon.folder.glob("download*")), [])

    def test_a_whole_download_is_as_the_daemon_has_it(self):
        for options in ({}, {"passes_mark": False, "states_length": True}):
            with proxy(self.daemon, **options) as url:
                self.assertEqual(self.ocba(url, "export", "s", "-o", self.file).returncode, 0)
                self.assertEqual(self.file.read_bytes(), self.whole)
                self.assertEqual(self.ocba(url, "backup", self.file).returncode, 0)
                self.assertEqual(self.file.stat().st_size % 4096, 0)

    def test_without_a_mark_or_a_length_nothing_is_taken_on_trust(self):
        with proxy(self.daemon, passes_mark=False) as url:
            self.assertIn("may have been cut off", self.ocba(url, "export", "s").stderr)

    def test_python_takes_no_part_for_the_whole(self):
        self.file.write_text("earlier")
        for options in ({"keep": 4000}, {"keep": 4000, "states_length": True}, {"keep": 0},
                        {"keep": 4000, "passes_mark": False}):
            with proxy(self.daemon, **options) as url:
                client = ocba.connect(url, token="", retry_seconds=0)
                for download in (client.backup, client.open("s").export,
                                 lambda _: list(client.open("s").observations())):
                    self.assertRaisesRegex(ocba.Unreachable, "cut off", download, self.file)
        self.assertEqual([path.read_text() for path in self.daemon.folder.glob("download*")],
                         ["earlier"])

    def test_python_saves_a_whole_download(self):
        with proxy(self.daemon) as plain, \
                proxy(self.daemon, passes_mark=False, states_length=True) as unmarked:
            for url in (self.daemon.url, plain, unmarked):
                client = ocba.connect(url, token="", retry_seconds=0)
                client.open("s").export(self.file)
                self.assertEqual(self.file.read_bytes(), self.whole)
                client.backup(self.file)
                run_ocbad("--check", self.file, check=True)
        client = ocba.connect(self.daemon.url, token="")
        self.assertRaisesRegex(ocba.APIError, "no study", client.open("x").export, self.file)
        self.assertRaisesRegex(ValueError, "in use", client.backup, self.daemon.db)

    def test_any_other_client_of_http_1_0_is_told_the_length(self):
        head, body = fetch_by_1_0(self.daemon, EXPORT)
        self.assertEqual(body, self.whole)
        self.assertEqual(body.count(b"\n"), ROWS + 1)
        self.assertIn(b"Content-Length: %d" % len(body), head)
