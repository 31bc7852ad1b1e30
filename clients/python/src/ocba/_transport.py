"""JSON over HTTP: kept-alive connections, TLS, and retries that are safe to make."""

from __future__ import annotations

import http.client
import json
import logging
import math
import os
import random
import re
import ssl
import time
import uuid
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO, NamedTuple
from urllib.parse import quote, urlencode, urlsplit

from ._download import END_MARK_HEADER, receive, replacing
from ._errors import APIError, Unreachable
from ._values import JSON, encode, without_none

log = logging.getLogger("ocba")

REPLY_SECONDS = 60.0
DOWNLOAD_SECONDS = 600.0  # the daemon writes all of a backup before it sends any
RETRY_SECONDS = 3600.0
# A daemon that has never answered is more likely a wrong address than a restart.
FIRST_CONTACT_SECONDS = 30.0
FIRST_PAUSE, LONGEST_PAUSE = 0.05, 5.0
TRANSIENT_STATUSES = (429, 502, 503, 504)
MAX_BODY_BYTES = 16 << 20
MAX_TABLE_BYTES = 32 << 20

# Apart from the random module's own generator, which simulators seed.
_jitter = random.SystemRandom()


def jittered(seconds: float) -> float:
    return seconds * _jitter.uniform(0.5, 1.0)


def segment(text: str) -> str:
    """`text` as one segment of a path."""
    if not isinstance(text, str) or not text:
        raise ValueError(f"a name or subject id must be text and not empty, not {text!r}")
    return quote(text, safe="")


def with_query(path: str, query: JSON) -> str:
    """A parameter that is None is left out, and one that is a list is repeated."""
    spelt = {name: json.dumps(value) if isinstance(value, bool) else value
             for name, value in without_none(**query).items()}
    return f"{path}?{urlencode(spelt, doseq=True, quote_via=quote)}" if spelt else path


@dataclass(frozen=True)
class Request:
    """Sending one Request twice applies it once, since a POST carries its idempotency key."""

    method: str
    path: str
    body: JSON | None = None
    key: str | None = field(default_factory=lambda: uuid.uuid4().hex)
    # A worker with results keeps them while the study is locked.
    waits_out_a_lock: bool = False
    # Takes the body of a download. The key then serves as its end mark.
    sink: BinaryIO | None = None
    # In place of `body`: a CSV file or a workbook, which the daemon tells apart.
    table: bytes | None = None


class Reply(NamedTuple):
    body: JSON
    date: str | None  # the daemon's clock, as in the Date header
    status: int


class _Transient(Exception):
    """The same request may succeed later."""

    def __init__(self, reason: str, retry_after: float = 0.0) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class Transport:
    """Safe to share between threads, to pickle, and to use after a fork."""

    def __init__(self, url: str, token: str | None, ca_file: str | None,
                 retry_seconds: float | None) -> None:
        url = url if "://" in url else f"http://{url}"
        self._address = urlsplit(url)
        if self._address.username is not None:
            raise ValueError("the URL must not hold a user or password; pass a token instead")
        if self._address.scheme not in ("http", "https") or not self._address.hostname:
            raise ValueError(f"the URL must look like http://127.0.0.1:8765, not {url!r}")
        if token and not re.fullmatch(r"[ -~]+", token):
            raise ValueError("the token must be one line of ASCII")
        self.url = url
        self._port = self._address.port
        self._token, self._ca_file, self._retry_seconds = token, ca_file, retry_seconds
        self._tls = _tls_context(ca_file) if self._address.scheme == "https" else None
        self._has_answered = False
        self._idle: list[http.client.HTTPConnection] = []
        self._pid = os.getpid()
        weakref.finalize(self, _close_all, self._idle)

    def __reduce__(self) -> tuple[Any, ...]:
        return Transport, (self.url, self._token, self._ca_file, self._retry_seconds)

    def call(self, method: str, path: str, body: JSON | None = None) -> JSON:
        return self.send(Request(method, path, body)).body

    def get(self, path: str, **query: Any) -> JSON:
        return self.call("GET", with_query(path, query))

    def download(self, path: str, file: str | os.PathLike[str]) -> None:
        """One that is cut off is tried again. `file` is replaced only by a whole one."""
        with replacing(file) as sink:
            self.send(Request("GET", path, sink=sink))

    def before_work(self, study_path: str) -> None:
        """Called as work on a study begins. Only a private daemon needs anything done."""

    def pages(self, path: str, plural: str, **query: Any) -> Iterator[JSON]:
        """Every item of a list, fetched a page at a time."""
        after = None
        while True:
            page = self.get(path, **query, after=after)
            yield from page[plural]
            after = page["next"]
            if after is None:
                return

    def send(self, request: Request, within: float | None = None) -> Reply:
        """Tries until the daemon answers. `within` shortens both the retries and each wait."""
        body = request.table if request.body is None else encode(request.body)
        limit = MAX_BODY_BYTES if request.table is None else MAX_TABLE_BYTES
        if body and len(body) > limit:
            raise APIError(413, "too_large",
                           f"The body is over {limit >> 20} MiB. Send it in parts.")
        began = time.monotonic()
        pause = FIRST_PAUSE
        timeout = within or (DOWNLOAD_SECONDS if request.sink else REPLY_SECONDS)
        while True:
            try:
                return self._attempt(request, body, timeout)
            except _Transient as trouble:
                patience = min(self._patience(), within or math.inf)
                left = began + patience - time.monotonic()
                if left <= 0:
                    raise Unreachable(f"no answer from ocbad at {self.url} in {patience:g} s: "
                                      f"{trouble}") from None
                if pause == FIRST_PAUSE and within is None:
                    log.warning("ocbad at %s: %s; retrying for up to %g s",
                                self.url, trouble, patience)
                time.sleep(min(trouble.retry_after + jittered(pause), left))
                pause = min(2 * pause, LONGEST_PAUSE)

    def _patience(self) -> float:
        if self._retry_seconds is not None:
            return self._retry_seconds
        return RETRY_SECONDS if self._has_answered else FIRST_CONTACT_SECONDS

    def _attempt(self, request: Request, body: bytes | None, timeout: float) -> Reply:
        try:
            idle = self._take_idle()
            if idle:
                try:
                    return self._exchange(idle, request, body, timeout)
                except (ConnectionError, ssl.SSLError):
                    _close_all(self._idle)  # The daemon closes connections that sit unused.
            return self._exchange(self._connect(timeout), request, body, timeout)
        except (OSError, http.client.HTTPException) as error:
            if isinstance(error, ssl.SSLCertVerificationError):
                raise Unreachable(self._distrust(error)) from None
            raise _Transient(str(error) or type(error).__name__) from None

    def _distrust(self, error: ssl.SSLCertVerificationError) -> str:
        advice = (f"It was checked against {self._ca_file}" if self._ca_file else
                  "For a private certificate, set OCBA_CA_FILE or pass ca_file")
        return f"cannot trust {self.url}: {error.verify_message.rstrip('.')}. {advice}"

    def _take_idle(self) -> http.client.HTTPConnection | None:
        if self._pid != os.getpid():  # A forked child must not talk on its parent's sockets.
            _close_all(self._idle)
            self._pid = os.getpid()
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def _connect(self, timeout: float) -> http.client.HTTPConnection:
        host = self._address.hostname or ""
        if self._tls:
            return http.client.HTTPSConnection(host, self._port or 443, timeout=timeout,
                                               context=self._tls)
        return http.client.HTTPConnection(host, self._port or 80, timeout=timeout)

    def _exchange(self, connection: http.client.HTTPConnection, request: Request,
                  body: bytes | None, timeout: float) -> Reply:
        try:
            if connection.sock:
                connection.sock.settimeout(timeout)
            connection.request(request.method, self._address.path.rstrip("/") + request.path,
                               body, self._headers(request))
            response = connection.getresponse()
            content = self._read(request, response)
        except BaseException:
            connection.close()
            raise
        if connection.sock:
            self._idle.append(connection)
        self._has_answered = True
        return self._interpret(request, response, content)

    def _read(self, request: Request, response: http.client.HTTPResponse) -> bytes:
        if not (request.sink and request.key and response.status == 200):
            return response.read()
        if not receive(response, request.sink, request.key):
            raise _Transient("the download was cut off")
        if response.getheader("Ocba-Damaged"):
            log.warning("the database of %s is corrupt, and so is this backup", self.url)
        return b"{}"

    def _headers(self, request: Request) -> dict[str, str]:
        headers = {"Accept": "application/json", "Content-Type": "application/json"}
        if request.table is not None:
            headers["Content-Type"] = "text/csv"
        if self._token:
            headers["Authorization"] = f"Bearer {self._token}"
        if request.method == "POST" and request.key:
            headers["Idempotency-Key"] = request.key
        if request.sink and request.key:
            headers[END_MARK_HEADER] = request.key
        return headers

    def _interpret(self, request: Request, response: http.client.HTTPResponse,
                   content: bytes) -> Reply:
        body = {} if response.status == 204 else _parse_object(content)
        if response.status < 300 and body is not None:
            return Reply(body, response.getheader("Date"), response.status)
        if response.status < 300 and response.getheader("Content-Type") == "application/json" \
                and content[:1] in (b"", b"{"):
            raise _Transient("the reply was cut off")
        problem = body or {}
        detail = problem.get("detail", f"The reply from {self.url} is not one of ocbad's.")
        error = APIError(response.status, problem.get("code", "unexpected_reply"), detail,
                         problem.get("pointer"))
        waits = request.waits_out_a_lock and error.code == "locked"
        if response.status not in TRANSIENT_STATUSES and not waits:
            raise error
        retry_after = response.getheader("Retry-After", "")
        raise _Transient(str(error) if problem else f"{response.status} {response.reason}",
                         int(retry_after) if retry_after.isdecimal() else 0)


def _tls_context(ca_file: str | None) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise ValueError(f"cannot read certificates from {ca_file}: {error}") from None
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    # Trust what `ocba` and curl do. Python 3.13 would refuse the CA of a plain `openssl req -x509`,
    # which states no key usage, and older ones a file that holds just the server's certificate.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    context.verify_flags |= getattr(ssl, "VERIFY_X509_PARTIAL_CHAIN", 0)
    return context


def _parse_object(content: bytes) -> JSON | None:
    try:
        parsed = json.loads(content)
    except ValueError:
        return None
    return parsed if isinstance(parsed, dict) else None


def _close_all(connections: list[http.client.HTTPConnection]) -> None:
    while True:
        try:
            connections.pop().close()
        except IndexError:
            return
