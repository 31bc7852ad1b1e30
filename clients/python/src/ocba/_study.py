"""The calls on one study."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any, SupportsFloat

from ._errors import APIError
from ._leases import (Keeper, Lease, end_lease, failure_request, lease_request, leases_in,
                      renewal_request, worker_name)
from ._run import Run, idle_seconds, sigterm_as_exit
from ._transport import Request, Transport, log, segment
from ._values import JSON, as_result, without_none

PROGRESS_FIELDS = ("state", "finish_reason", "observed", "pending", "budget")


def as_designs(designs: int | Iterable[str | Mapping[str, Any]]) -> int | list[Any]:
    if isinstance(designs, (str, Mapping)):  # Iterating would give letters, or drop the params.
        raise TypeError('designs must be a count, or a list of names or of {"name", "params"}')
    return list(designs) if isinstance(designs, Iterable) else designs


class Study:
    """A simulation study or a trial. Made by `Client.create` and `Client.open`."""

    def __init__(self, transport: Transport, name: str) -> None:
        self.name = name
        self._transport = transport
        self._path = f"/v1/studies/{segment(name)}"
        self._keepers: list[Keeper] = []

    def __repr__(self) -> str:
        return f"<ocba.Study {self.name} at {self._transport.url}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Study, (self._transport, self.name)

    # Doing the work

    def run(self, simulate: Callable[[Lease], SupportsFloat], *, executor: Executor | None = None,
            jobs: int | None = None, worker: str | None = None, max_failures: int = 10) -> JSON:
        """Calls `simulate(lease)` until the study is finished, and returns the status.

        With an `executor`, `jobs` calls run at once: by default the pool's size, or else the
        number of CPUs here. An exception, or a result that is not a finite number, is reported
        as a failure. Raises SimulatorError after `max_failures` failures with no success, or ten
        times as many in a row later; 0 is never. A worker's token cannot read the status, and gets
        only `state`, `finish_reason`, `observed`, `pending` and `budget`.
        """
        if jobs is None:
            jobs = (getattr(executor, "_max_workers", 0) or os.cpu_count() or 1) if executor else 1
        if jobs < 1 or max_failures < 0:
            raise ValueError("jobs must be at least 1, and max_failures at least 0")
        if jobs > 1 and not executor:
            raise ValueError("jobs needs an executor, such as ProcessPoolExecutor()")
        last = Run(self._transport, self._path, simulate, executor, jobs, worker_name(worker),
                   max_failures).until_finished()
        try:
            return self.status()
        except APIError as error:
            if error.status != 403:
                raise
        return {key: last[key] for key in PROGRESS_FIELDS}

    def leases(self, *, worker: str | None = None) -> Iterator[Lease]:
        """Yields one lease at a time, renewed in the background, until the study is finished.

        Answer each with `tell` or `fail`; one left unanswered counts as failed. Leaving the loop
        early, by `break` or an exception, releases the lease in hand.
        """
        body = {"worker": worker_name(worker)}
        with sigterm_as_exit(), Keeper(self._transport, self._path) as keeper:
            self._keepers.append(keeper)
            try:
                while True:
                    reply = self._transport.send(Request("POST", f"{self._path}/next", body))
                    for lease in keeper.hold(reply):
                        yield lease
                        if lease in keeper:
                            self.fail(lease, "the loop went on without calling tell or fail")
                    if reply.body["state"] == "finished":
                        return
                    if not reply.body["leases"]:
                        time.sleep(idle_seconds(reply.body))
            finally:
                self._keepers.remove(keeper)

    def next(self, count: int = 1, *, worker: str | None = None) -> list[Lease]:
        """Up to `count` leases, at once and maybe none. Renewing them is up to the caller."""
        return leases_in(self._post("/next", count=count, worker=worker_name(worker)))

    def tell(self, target: Lease | str, value: SupportsFloat, *, key: str | None = None) -> None:
        """Reports the result of a lease, or a value obtained elsewhere for a named design.

        For a lease, a value that is not a finite number is reported as a failure. For a design it
        raises ValueError, and a `key` makes the call safe to repeat.
        """
        if isinstance(target, str):
            self._post("/observations", design=target, value=as_result(value), key=key)
            return
        if not isinstance(target, Lease):
            raise TypeError(f"tell takes a Lease or a design's name, not {target!r}")
        try:
            number = as_result(value)
        except ValueError as error:
            self.fail(target, str(error))
            return
        self._post("/observations", lease=target.id, value=number, key=key)
        self._let_go(target)

    def fail(self, lease: Lease, error: BaseException | str) -> None:
        """Reports that a replication failed. It is offered again, up to three attempts."""
        log.warning("design %r, replication %d failed: %r", lease.design, lease.replication, error)
        end_lease(self._transport, failure_request(self._path, lease, error))
        self._let_go(lease)

    def release(self, lease: Lease) -> None:
        """Gives a lease back, at no cost in attempts."""
        end_lease(self._transport, lease_request(self._path, lease, "release"))
        self._let_go(lease)

    def renew(self, lease: Lease) -> JSON:
        """Extends a lease from `next`, and returns its new `expires_at`."""
        return self._transport.send(renewal_request(self._path, lease)).body

    def add_observations(self, observations: Iterable[Mapping[str, Any]]) -> JSON:
        """Reports up to 10,000 items at once. Returns `accepted`, `duplicates` and `conflicts`.

        An item is `{"lease", "value"}`, `{"design", "value"}` with an optional `"key"`, or a
        summary `{"design", "n", "mean", "variance"}`.
        """
        return self._post("/observations", observations=list(observations))

    # Reading

    def status(self) -> JSON:
        """The settings, with `state`, `best`, `pcs`, `warnings` and the first 1,000 `designs`."""
        return self._transport.call("GET", self._path)

    def designs(self, *, sort: str | None = None) -> Iterator[JSON]:
        """Every design's figures. `sort` is a field such as "mean", or "-p_best" to descend."""
        return self._list("designs", sort=sort)

    def observations(self, *, design: str | None = None) -> Iterator[JSON]:
        """Every observation, oldest first. Voided ones are marked `void`."""
        return self._list("observations", design=design)

    def failures(self) -> Iterator[JSON]:
        """The last 1,000 failures and expiries, newest first."""
        return self._list("failures")

    def history(self) -> Iterator[JSON]:
        """The leader, PCS and shares as the study went on."""
        return self._list("history")

    def audit(self) -> Iterator[JSON]:
        """Who did what, when and why."""
        return self._list("audit")

    # Changing

    def update(self, **settings: Any) -> JSON:
        """Changes `budget`, `stop`, `paused` and so on. `stop=None` removes the stop."""
        return self._transport.call("PATCH", self._path, settings)

    def add_designs(self, designs: int | Iterable[str | Mapping[str, Any]]) -> JSON:
        """Adds designs, given as to `Client.create`, and returns the status."""
        return self._post("/designs", designs=as_designs(designs))

    def close_design(self, design: str, *, reason: str) -> JSON:
        """Closes a design for good: it is never handed out or named best again."""
        return self._post("/closures", design=design, reason=reason)

    def reopen_design(self, design: str, *, reason: str | None = None) -> JSON:
        """Reopens a design that was set aside because its replications kept failing."""
        return self._post("/reopenings", design=design, reason=reason)

    def correct(self, observation: int, value: SupportsFloat, *, reason: str) -> JSON:
        """Replaces the value of the observation with this id. The audit trail keeps the old one."""
        return self._post(f"/observations/{observation:d}/corrections", value=as_result(value),
                          reason=reason)

    def void(self, observation: int, *, reason: str) -> JSON:
        """Takes the observation with this id out of the posterior."""
        return self._post(f"/observations/{observation:d}/corrections", void=True, reason=reason)

    def delete(self) -> None:
        """Deletes the study and its observations. A trial with subjects cannot be deleted."""
        self._transport.call("DELETE", self._path)

    # Trials

    def enrol(self, subject: str, *, site: str | None = None) -> JSON:
        """Assigns a subject a `design`, or a `code` if blinded. The same id gives the same one."""
        return self._post("/subjects", subject=subject, site=site)

    def outcome(self, subject: str, value: SupportsFloat | None = None, *,
                missing: str | None = None) -> JSON:
        """Records a subject's outcome, or in `missing` the reason that there is none."""
        body = without_none(value=None if value is None else as_result(value), missing=missing)
        path = f"{self._path}/subjects/{segment(subject)}/outcome"
        return self._transport.call("PUT", path, body)

    def subject(self, subject: str) -> JSON:
        """One subject's assignment and outcome."""
        return self._transport.call("GET", f"{self._path}/subjects/{segment(subject)}")

    def subjects(self, *, overdue: bool = False) -> Iterator[JSON]:
        """The subjects that this token may see, or only those whose outcome is overdue."""
        return self._list("subjects", overdue="true" if overdue else None)

    def unblind(self, subject: str, *, reason: str) -> JSON:
        """Reveals one subject's design. The audit trail records it."""
        return self._post(f"/subjects/{segment(subject)}/unblindings", reason=reason)

    def codes(self) -> Iterator[JSON]:
        """The design behind each code of a blinded trial, for the pharmacist."""
        return self._list("codes")

    def _post(self, route: str, **fields: Any) -> JSON:
        return self._transport.call("POST", self._path + route, without_none(**fields))

    def _list(self, plural: str, **query: Any) -> Iterator[JSON]:
        return self._transport.pages(f"{self._path}/{plural}", plural, **query)

    def _let_go(self, lease: Lease) -> None:
        for keeper in list(self._keepers):
            keeper.drop(lease)
