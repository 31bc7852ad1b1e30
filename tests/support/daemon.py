"""Runs the built ocbad and ocba for tests. OCBA_BUILD names the folder that holds them.

    from support.daemon import Daemon

    with Daemon() as daemon:
        reply = daemon.request("POST", "/v1/studies", {"name": "s", ...})
        assert reply.status == 201 and reply.json["state"] == "running"
        print(daemon.ocba("status", "s").stdout)
"""

import http.client
import json
import os
import re
import select
import shutil
import ssl
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("OCBA_BUILD", ROOT / "build")).resolve()
ADMIN_TOKEN = "admin-token-for-tests-0123456789"
PATIENCE = 60
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|\.[ch]:\d+:\d+: runtime error:")
DEFAULT = object()


def clean_environment(extra=None):
    """The environment without the developer's own settings and proxies, plus `extra`."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith(("OCBA_", "OCBAD_")) and not name.lower().endswith("_proxy")}
    return {**kept, **(extra or {})}


def assert_no_sanitizer_report(text):
    assert not SANITIZER_REPORT.search(text), f"sanitizer report:\n{text[-8000:]}"


def wait_until(condition, seconds=PATIENCE, what="the condition"):
    """Polls `condition` and returns its first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.02)
    return value


def run_ocba(*arguments, env=None, check=True, timeout=PATIENCE, **options):
    """Runs ocba to its end. With `check`, asserts that it exits 0."""
    done = subprocess.run([BUILD / "ocba", *map(str, arguments)], env=clean_environment(env),
                          capture_output=True, text=True, errors="replace", timeout=timeout,
                          **options)
    assert_no_sanitizer_report(done.stderr)
    assert not check or done.returncode == 0, f"ocba exited {done.returncode}:\n{done.stderr}"
    return done


def make_certificate(folder):
    """Writes a self-signed certificate for loopback and returns its path and its key's."""
    certificate, key = Path(folder, "cert.pem"), Path(folder, "key.pem")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj",
                    "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1",
                    "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)

    def __repr__(self):
        return f"<{self.status} {self.body[:500]!r}>"


class Daemon:
    """An ocbad on a temporary database and a free port. It starts at once; close() ends it.

    admin_token: True for ADMIN_TOKEN, or a token. tls: serve HTTPS, with `ca_file` for clients.
    arguments, env: more flags and variables. database: a file to copy and start from.
    Other options, such as preexec_fn, go to subprocess.Popen.
    """

    def __init__(self, admin_token=None, tls=False, arguments=(), env=None, database=None,
                 program=BUILD / "ocbad", **options):
        self.folder = Path(tempfile.mkdtemp(prefix="ocbad-test-"))
        self.db = self.folder / "ocbad.db"
        self.token = ADMIN_TOKEN if admin_token is True else admin_token or None
        self.command = [program, "--db", self.db, *arguments]
        self.options = {"env": clean_environment(env), **options}
        self.ca_file = self.process = self.url = None
        self.port = 0
        if database:
            shutil.copy(database, self.db)
        if self.token:
            token_file = self.folder / "admin-token"
            token_file.touch(0o600)
            token_file.write_text(self.token + "\n")
            self.command += ["--admin-token-file", token_file]
        if tls:
            self.ca_file, key = make_certificate(self.folder)
            self.command += ["--tls-cert", self.ca_file, "--tls-key", key]
        self.start()

    def start(self):
        """Starts the daemon, on the port that it had before if any, and waits until it listens."""
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(
                [*self.command, "--listen", f"127.0.0.1:{self.port}"], stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=log, text=True, **self.options)
        ready, _, _ = select.select([self.process.stdout], [], [], PATIENCE)
        line = self.process.stdout.readline() if ready else ""
        match = re.fullmatch(r"listening on (https?://127\.0\.0\.1:(\d+))\n", line)
        if not match:
            self.kill()
            raise AssertionError(f"ocbad did not start: {line!r}\n{self.log}")
        self.url, self.port = match[1], int(match[2])

    def kill(self):
        """Ends the daemon with SIGKILL."""
        self.process.kill()
        self._reap()

    def stop(self):
        """Ends the daemon with SIGTERM, and asserts exit 0 and no sanitizer report."""
        self.process.terminate()
        status = self._reap()
        assert_no_sanitizer_report(self.log)
        assert status == 0, f"ocbad exited {status}:\n{self.log[-8000:]}"

    def restart(self, kill=True):
        """Starts again on the same database and port, after SIGKILL unless `kill` is false."""
        (self.kill if kill else self.stop)()
        self.start()

    def close(self):
        """Stops the daemon, unless the test already has, and removes its files."""
        try:
            if self.process:
                self.stop()
            assert_no_sanitizer_report(self.log)
        finally:
            shutil.rmtree(self.folder)

    def _reap(self):
        process, self.process = self.process, None
        with process:
            try:
                return process.wait(PATIENCE)
            finally:
                process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    @property
    def log(self):
        """Standard error so far, over all restarts."""
        return (self.folder / "log").read_text(errors="replace")

    def connection(self, timeout=PATIENCE):
        if not self.ca_file:
            return http.client.HTTPConnection("127.0.0.1", self.port, timeout=timeout)
        context = ssl.create_default_context(cafile=self.ca_file)
        return http.client.HTTPSConnection("127.0.0.1", self.port, timeout=timeout, context=context)

    def request(self, method, path, body=None, headers=None, token=DEFAULT, expect=None):
        """Sends `body` as JSON, or as it is if str or bytes. `token=None` sends no token.

        With `expect`, asserts that the reply has that status.
        """
        token = self.token if token is DEFAULT else token
        sent = {"Authorization": f"Bearer {token}"} if token else {}
        if isinstance(body, str):
            body = body.encode()
        elif body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
            sent["Content-Type"] = "application/json"
        connection = self.connection()
        try:
            connection.request(method, path, body, {**sent, **(headers or {})})
            reply = Reply(connection.getresponse())
        finally:
            connection.close()
        assert expect in (None, reply.status), f"{method} {path}: expected {expect}, got {reply}"
        return reply

    def call(self, method, path, body=None, **options):
        """Like request, but asserts a 2xx status and returns the parsed body."""
        reply = self.request(method, path, body, **options)
        assert 200 <= reply.status < 300, f"{method} {path}: {reply}"
        return reply.json if reply.body else None

    @property
    def client_env(self):
        """The variables that point a client at this daemon."""
        values = {"OCBA_URL": self.url, "OCBA_TOKEN": self.token, "OCBA_CA_FILE": self.ca_file}
        return {name: str(value) for name, value in values.items() if value}

    def ocba(self, *arguments, env=None, **options):
        """run_ocba against this daemon."""
        return run_ocba(*arguments, env={**self.client_env, **(env or {})}, **options)

    def spawn_ocba(self, *arguments, env=None, **options):
        """Starts ocba against this daemon and returns its Popen, with both outputs piped."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        env = clean_environment({**self.client_env, **(env or {})})
        return subprocess.Popen([BUILD / "ocba", *map(str, arguments)], env=env, **options)
