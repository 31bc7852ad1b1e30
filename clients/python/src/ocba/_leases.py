"""Leases, and the thread that renews them while their work runs."""

from __future__ import annotations

import os
import socket
import threading
import time
from dataclasses import dataclass, field, fields
from datetime import datetime
from email.utils import parsedate_to_datetime
from typing import Any

from ._errors import APIError, Unreachable
from ._transport import Reply, Request, Transport, jittered, log
from ._values import JSON, as_error_text

SHORTEST_RENEWAL = 0.1
# How long to wait for the daemon: to renew a lease, and on the way out.
RENEWAL_SECONDS = 5.0
FAREWELL_SECONDS = 5.0


@dataclass(frozen=True)
class Lease:
    """One replication to run. It is plain data, so it can be sent to another process."""

    id: int
    design: str
    params: dict[str, Any] = field(hash=False)
    replication: int
    seed: int
    reason: str
    attempt: int
    expires_at: str
    failures: int = 0


def leases_in(reply: JSON) -> list[Lease]:
    """A daemon of another version may give more fields, or no `failures`."""
    names = [member.name for member in fields(Lease)]
    return [Lease(**{name: item[name] for name in names if name in item})
            for item in reply.get("leases", [])]


def worker_name(given: str | None) -> str:
    return given or f"{socket.gethostname()}:{os.getpid()}"


def lease_request(study_path: str, lease: Lease, action: str, **body: str) -> Request:
    """Naming the attempt keeps a late report from ending someone else's retry."""
    return Request("POST", f"{study_path}/leases/{lease.id}/{action}",
                   {"attempt": lease.attempt, **body})


def renewal_request(study_path: str, lease: Lease) -> Request:
    """A repeated renewal does no harm, so it spares the daemon an idempotency record."""
    request = lease_request(study_path, lease, "renew")
    return Request(request.method, request.path, request.body, key=None)


def end_lease(transport: Transport, request: Request, within: float | None = None) -> None:
    """Sends a failure or a release. It is no error if the lease has ended some other way."""
    try:
        transport.send(request, within)
    except APIError as error:
        if error.code not in ("lease_finished", "lease_lost"):
            raise


def failure_request(study_path: str, lease: Lease, error: BaseException | str) -> Request:
    return lease_request(study_path, lease, "fail", error=as_error_text(error))


def release_orphans(transport: Transport, study_path: str, all_gone: bool) -> None:
    """Gives back the leases of dead workers, which would hold the study up until they expire.

    `all_gone` says that no other process can be working.
    """
    for lease in list(transport.pages(f"{study_path}/leases", "leases")):
        worker = lease["worker"] or ""
        is_gone = worker != worker_name(None) if all_gone else _has_ended_here(worker)
        if lease["state"] == "active" and is_gone:
            end_lease(transport, Request("POST", f"{study_path}/leases/{lease['id']}/release",
                                         {"attempt": lease["attempt"]}))


def _has_ended_here(worker: str) -> bool:
    host, _, pid = worker.rpartition(":")
    return host == socket.gethostname() and pid.isdecimal() and not os.path.exists(f"/proc/{pid}")


def renewal_delay(expires_at: str, date: str | None) -> float:
    """A third of the time left, by the daemon's clock: a worker's own may be far off."""
    expiry = datetime.fromisoformat(expires_at.replace("Z", "+00:00")).timestamp()
    # The Date header is cut to whole seconds.
    now = parsedate_to_datetime(date).timestamp() + 1 if date else time.time()
    return max((expiry - now) / 3, SHORTEST_RENEWAL)


class Keeper:
    """Renews the leases in hand. Leaving its `with` block releases those that remain."""

    def __init__(self, transport: Transport, study_path: str) -> None:
        self._transport, self._study_path = transport, study_path
        self._due: dict[Lease, float] = {}
        self._changed = threading.Condition()
        self._closed = False

    def __enter__(self) -> Keeper:
        threading.Thread(target=self._renew_until_closed, name="ocba-renew", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._closed = True
            remaining = list(self._due)
            self._changed.notify()
        try:
            for lease in remaining:
                request = lease_request(self._study_path, lease, "release")
                end_lease(self._transport, request, FAREWELL_SECONDS)
        except (APIError, Unreachable) as error:
            log.warning("leases were not given back, and will expire: %s", error)

    def __contains__(self, lease: Lease) -> bool:
        return lease in self._due

    def hold(self, reply: Reply) -> list[Lease]:
        """Takes the leases of a reply in hand, and returns them."""
        leases = leases_in(reply.body)
        with self._changed:
            for lease in leases:
                self._due[lease] = time.monotonic() + renewal_delay(lease.expires_at, reply.date)
            self._changed.notify()
        return leases

    def drop(self, lease: Lease) -> None:
        with self._changed:
            self._due.pop(lease, None)

    def _renew_until_closed(self) -> None:
        while lease := self._wait_for_due():
            delay = self._renew(lease)
            with self._changed:
                if lease in self._due:
                    self._due[lease] = time.monotonic() + delay

    def _wait_for_due(self) -> Lease | None:
        with self._changed:
            while not self._closed:
                lease = min(self._due, key=self._due.__getitem__, default=None)
                wait = self._due[lease] - time.monotonic() if lease else threading.TIMEOUT_MAX
                if wait <= 0:
                    return lease
                self._changed.wait(min(wait, threading.TIMEOUT_MAX))
        return None

    def _renew(self, lease: Lease) -> float:
        """Returns the seconds until the next renewal."""
        try:
            reply = self._transport.send(renewal_request(self._study_path, lease), RENEWAL_SECONDS)
        except Unreachable:
            return jittered(1.0)
        except APIError as error:
            # The work goes on: its result is accepted however late it comes.
            log.info("lease %d is no longer renewed: %s", lease.id, error)
            return float("inf")
        return renewal_delay(reply.body["expires_at"], reply.date)
