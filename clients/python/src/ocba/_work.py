"""The calls that take a study's work and report what comes of it."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any

from ._errors import APIError
from ._leases import (Keeper, Lease, end_lease, failure_request, lease_request, leases_in,
                      renewal_request, worker_name)
from ._run import Run, idle_seconds, sigterm_as_exit
from ._simulator import Simulator
from ._study_base import StudyBase
from ._transport import Request, Transport, log
from ._values import JSON, Result, as_result, outputs_in

PROGRESS_FIELDS = ("state", "finish_reason", "observed", "pending", "budget")


class WorkCalls(StudyBase):
    def __init__(self, transport: Transport, name: str) -> None:
        super().__init__(transport, name)
        self._keepers: list[Keeper] = []
        self._outputs: list[str] | None = None  # known once leases have been taken

    def run(self, simulate: Callable[[Lease], Result], *, executor: Executor | None = None,
            jobs: int | None = None, worker: str | None = None, max_failures: int = 10,
            timeout: float | None = None, timeout_value: Result | None = None) -> JSON:
        """Calls `simulate(lease)` until the study is finished, and returns the status.

        `simulate` returns a number, or a dict with a number for each of the study's outputs.

        With an `executor`, `jobs` calls run at once: by default the pool's size, or else the
        number of CPUs here. An exception, or a result that is not a finite number, is reported
        as a failure. Raises SimulatorError after `max_failures` failures with no success, or ten
        times as many in a row later; 0 is never. A worker's token cannot read the status, and gets
        only `state`, `finish_reason`, `observed`, `pending` and `budget`.

        A call that lasts `timeout` seconds is a failure, or counts as `timeout_value` if that is
        given. Without `timeout`, a TimeoutError or TimeoutExpired from `simulate` counts so.
        """
        if jobs is None:
            jobs = (getattr(executor, "_max_workers", 0) or os.cpu_count() or 1) if executor else 1
        if jobs < 1 or max_failures < 0:
            raise ValueError("jobs must be at least 1, and max_failures at least 0")
        if jobs > 1 and not executor:
            raise ValueError("jobs needs an executor, such as ProcessPoolExecutor()")
        if timeout is not None and not timeout > 0:
            raise ValueError("timeout must be a number of seconds above 0")
        timeout_result = None if timeout_value is None else self._timeout_result(timeout_value)
        simulator = Simulator(simulate, timeout, timeout_result)
        self._transport.before_work(self._path)
        return self._conclude(Run(self._transport, self._path, simulator, executor, jobs,
                                  worker_name(worker), max_failures).until_finished())

    def leases(self, *, worker: str | None = None) -> Iterator[Lease]:
        """Yields one lease at a time, renewed in the background, until the study is finished.

        Answer each with `tell` or `fail`; one left unanswered counts as failed. Leaving the loop
        early, by `break` or an exception, releases the lease in hand.
        """
        body = {"worker": worker_name(worker)}
        self._transport.before_work(self._path)
        with sigterm_as_exit(), Keeper(self._transport, self._path) as keeper:
            self._keepers.append(keeper)
            try:
                while True:
                    reply = self._transport.send(Request("POST", f"{self._path}/next", body))
                    for lease in keeper.hold(reply):
                        self._outputs = outputs_in(reply.body)
                        yield lease
                        if lease in keeper:
                            self.fail(lease, "the loop went on without calling tell or fail")
                    if reply.body["state"] == "finished":
                        self._conclude(reply.body)
                        return
                    if not reply.body["leases"]:
                        time.sleep(idle_seconds(reply.body))
            finally:
                self._keepers.remove(keeper)

    def next(self, count: int = 1, *, worker: str | None = None) -> list[Lease]:
        """Up to `count` leases, at once and maybe none. Renewing them is up to the caller."""
        reply = self._post("/next", count=count, worker=worker_name(worker))
        if reply["leases"]:
            self._outputs = outputs_in(reply)
        return leases_in(reply)

    def tell(self, target: Lease | str, value: Result, *, key: str | None = None,
             duration: float | None = None, replication: int | None = None,
             external: bool = False) -> None:
        """Reports the result of a lease, or a value obtained elsewhere for a named design.

        With several outputs, `value` is a dict. For a lease, one that cannot be stored is reported
        as a failure. For a design it raises, a `key` makes the call safe to repeat, and a study
        with common seeds needs the `replication`. In a trial, `external` confirms a value that
        belongs to no subject.
        """
        if isinstance(target, str):
            self._post("/observations", design=target, **as_result(value), key=key,
                       duration=duration, replication=replication, external=external or None)
            return
        if not isinstance(target, Lease):
            raise TypeError(f"tell takes a Lease or a design's name, not {target!r}")
        try:
            result = as_result(value, self._outputs)
        except ValueError as error:
            self.fail(target, str(error))
            return
        try:
            self._post("/observations", lease=target.id, **result, key=key, duration=duration)
        except APIError as error:
            if error.status != 422 or not (error.pointer or "").startswith("/value"):
                raise
            self.fail(target, error.detail)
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

    def add_observations(self, observations: Iterable[Mapping[str, Any]], *,
                         external: bool = False) -> JSON:
        """Reports up to 10,000 items at once. Returns `accepted`, `duplicates` and `conflicts`.

        An item is `{"lease", "value"}`, `{"design", "value"}` with an optional `"key"`, or a
        summary `{"design", "n", "mean", "variance"}`. With several outputs, `"values"` is a dict.
        """
        return self._post("/observations", observations=list(observations),
                          external=external or None)

    def _timeout_result(self, timeout_value: Result) -> JSON:
        """Raises ValueError if the daemon would refuse it, which would leave slow runs out.

        Among several outputs, a number is the objective's, as for `ocba work --timeout-value`.
        """
        result = as_result(timeout_value)
        status = self._status_if_allowed() or {}
        names = [output["name"] for output in status.get("outputs", [])]
        if len(names) < 2:
            return result
        objective = [name for name in names if name == status["objective"]]
        values = result.get("values") or dict.fromkeys(objective, result["value"])
        for name in objective + [constraint["output"] for constraint in status["constraints"]]:
            if name not in values:
                raise ValueError(f"every result needs {name!r}, so timeout_value must be a dict "
                                 "that has it")
        return as_result(values, names)

    def _status_if_allowed(self) -> JSON | None:
        try:
            return self.status()
        except APIError as error:
            if error.status != 403:
                raise
            return None

    def _conclude(self, last_reply: JSON) -> JSON:
        """Logs the status's warnings and returns it, or as much of it as the token may see."""
        status = self._status_if_allowed()
        if status is None:
            return {key: last_reply[key] for key in PROGRESS_FIELDS}
        for warning in status["warnings"]:
            log.warning("warning about %s: %s", self.name, warning)
        return status

    def _let_go(self, lease: Lease) -> None:
        for keeper in list(self._keepers):
            keeper.drop(lease)
