"""Study.run: keeps an executor fed with leases, and reports what comes of each."""

from __future__ import annotations

import os
import re
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager, suppress

from ._errors import APIError, Error, SimulatorError
from ._leases import FAREWELL_SECONDS, Keeper, Lease, end_lease, failure_request
from ._simulator import Failure, Simulator, Success
from ._transport import Request, Transport, jittered, log
from ._values import JSON, outputs_in

# The most leases, or results, in one request.
MAX_COUNT = 1000
# Once the simulator has worked, a run of failures more likely means a few bad designs.
PROVEN_TOLERANCE = 10
# So few leases, all failing, may be the bad end of a good simulator's study.
FEWEST_TO_JUDGE = 3
# Python runs a signal's handler only when the main thread wakes.
WAKE_SECONDS = 1.0


def idle_seconds(reply: JSON) -> float:
    """How long to wait after a reply with too few leases."""
    return jittered(1.5 * reply.get("retry_after", 1.0))


@contextmanager
def sigterm_as_exit() -> Iterator[None]:
    """Schedulers end a job with SIGTERM, which by default would run no `finally` block."""
    if (threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL):
        yield
        return
    owner = os.getpid()

    def leave(number: int, _frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        if os.getpid() != owner:  # A forked pool worker inherits this handler.
            signal.raise_signal(number)
        raise SystemExit(128 + number)

    signal.signal(signal.SIGTERM, leave)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGTERM) is leave:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def outcome_of(future: Future[Success | Failure]) -> Success | Failure:
    """Of a future that is done. Raises the executor's error if the executor is at fault."""
    try:
        return future.result()
    except Exception as error:
        # Dask's verdict on a call that has crashed one worker after another.
        if type(error).__name__ == "KilledWorker":
            return Failure.of(error)
        raise


class Run:
    """One call of Study.run.

    Until the simulator first works, failed leases are held, not reported. The daemon then offers
    other designs, which tells a bad design from a broken simulator, and a broken one cannot use up
    attempts and get good designs set aside.
    """

    def __init__(self, transport: Transport, study_path: str, simulator: Simulator,
                 executor: Executor | None, jobs: int, worker: str, max_failures: int) -> None:
        self._transport, self._study_path, self._worker = transport, study_path, worker
        self._simulator, self._executor, self._jobs = simulator, executor, jobs
        self._max_failures = max_failures
        self._keeper = Keeper(transport, study_path)
        self._outputs: list[str] = []
        self._running: dict[Future[Success | Failure], Lease] = {}
        self._results: dict[Lease, JSON] = {}  # not yet acknowledged
        self._failures: dict[Lease, Failure] = {}  # not yet reported
        self._streak: list[tuple[Lease, Failure]] = []  # the failures since the last result
        self._has_worked = False
        self._unanswered: Request | None = None
        self._timeouts_scored: set[Lease] = set()

    def until_finished(self) -> JSON:
        """Returns the daemon's last reply."""
        with sigterm_as_exit(), self._keeper:
            try:
                return self._loop()
            except BaseException as error:
                self._salvage()
                if isinstance(error, Error):
                    error.observations = self._observations()
                raise
            finally:
                if self._timeouts_scored:
                    log.warning("%d of the calls timed out, and got the timeout_value",
                                len(self._timeouts_scored))

    def _loop(self) -> JSON:
        while True:
            if self._has_worked or not self._max_failures:
                self._report_failures()
            if self._is_failing() and not self._running and not self._results:
                self._give_up()
            wanted = 0 if self._is_failing() else min(self._jobs - len(self._running), MAX_COUNT)
            try:
                reply, leases = self._exchange(wanted)
            except APIError as error:
                self._take_refusal(error)
                continue
            if reply.get("state") == "finished" and not self._results:
                return self._finish(reply)
            for lease in leases:
                self._start(lease)
            if self._failures and not self._has_worked and not leases and not self._running:
                self._resolve_held_failures()
            elif len(leases) < wanted:
                self._wait(idle_seconds(reply))
            elif not wanted or len(self._running) == self._jobs:
                self._wait(WAKE_SECONDS)
            self._collect()

    def _exchange(self, wanted: int) -> tuple[JSON, list[Lease]]:
        """Sends finished results and asks for `wanted` leases, in one request."""
        sent = list(self._results)[:MAX_COUNT]
        body: JSON = {"worker": self._worker}
        if sent:
            route = "observations"
            body.update(observations=self._observations()[:MAX_COUNT], next=wanted or None)
        elif wanted:
            route = "next"
            body.update(count=wanted)
        else:
            return {}, []
        self._unanswered = Request("POST", f"{self._study_path}/{route}", body,
                                   waits_out_a_lock=bool(sent or self._running))
        reply = self._transport.send(self._unanswered)
        leases = self._keeper.hold(reply)
        self._unanswered = None
        if sent and self._names_outputs():
            self._note_success()
        self._forget_results(sent)
        if leases:
            self._outputs = outputs_in(reply.body)
        for conflict in reply.body.get("conflicts", []):
            log.warning("lease %s already has another value, which stands", conflict["lease"])
        return reply.body, leases

    def _take_refusal(self, error: APIError) -> None:
        """Sets one refused result aside, so that the rest can be sent again.

        It may lack an output or be out of range, which is a failure of the simulator. Or a daemon
        that was restored from a backup may not know its lease.
        """
        item = re.match(r"/observations/(\d+)", error.pointer or "")
        if error.status != 422 or not item:
            raise error
        self._unanswered = None
        lease = list(self._results)[int(item[1])]
        result = self._results.pop(lease)
        self._timeouts_scored.discard(lease)
        refusal = (f"the result {result.get('values', result.get('value'))!r} was refused: "
                   f"{error.detail}")
        if "/value" not in (error.pointer or ""):
            log.warning("design %r, seed %d: %s", lease.design, lease.seed, refusal)
            self._keeper.drop(lease)
        else:
            self._note_failure(lease, Failure.of(ValueError(refusal)))

    def _observations(self) -> list[JSON]:
        return [{"lease": lease.id, **item} for lease, item in self._results.items()]

    def _start(self, lease: Lease) -> None:
        if self._executor:
            future = self._executor.submit(self._simulator, lease, self._outputs)
        else:
            future = Future()
            future.set_result(self._simulator(lease, self._outputs))
        self._running[future] = lease

    def _wait(self, seconds: float) -> None:
        if self._running:
            wait(self._running, seconds, FIRST_COMPLETED)
        elif not self._results:
            time.sleep(seconds)

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            outcome = outcome_of(future)
            lease = self._running[future]
            if isinstance(outcome, Failure):
                self._note_failure(lease, outcome)
            else:
                self._results[lease] = outcome.item
                if outcome.timed_out:
                    self._timeouts_scored.add(lease)
                if not self._names_outputs():
                    self._note_success()
            del self._running[future]

    def _names_outputs(self) -> bool:
        """If so, only the daemon knows what a result needs: it is a success once it is taken."""
        return self._outputs != ["value"]

    def _note_success(self) -> None:
        self._has_worked = True
        self._streak.clear()

    def _note_failure(self, lease: Lease, failure: Failure) -> None:
        log.warning("design %r, replication %d failed: %r",
                    lease.design, lease.replication, failure.error)
        self._failures[lease] = failure
        self._streak.append((lease, failure))

    def _report_failures(self) -> None:
        for lease in list(self._failures):
            self._report_failure(lease)

    def _report_failure(self, lease: Lease) -> None:
        request = failure_request(self._study_path, lease, self._failures[lease].text)
        end_lease(self._transport, request)
        self._keeper.drop(lease)
        del self._failures[lease]

    def _is_failing(self) -> bool:
        tolerance = PROVEN_TOLERANCE if self._has_worked else 1
        return self._max_failures > 0 and len(self._streak) >= self._max_failures * tolerance

    def _resolve_held_failures(self) -> None:
        """The daemon has nothing else to try the simulator on."""
        if len(self._failures) >= FEWEST_TO_JUDGE:
            self._give_up()
        self._report_failures()

    def _give_up(self) -> None:
        lease, failure = self._streak[-1]
        error = failure.error
        if lease in self._failures:  # One is reported, so that the study's failures show why.
            self._report_failure(lease)
        designs = list(dict.fromkeys(repr(failed.design) for failed, _ in self._streak))
        tried = ", ".join(designs[:10]) + (", ..." if len(designs) > 10 else "")
        verdict = "stopped working" if self._has_worked else "never worked"
        raise SimulatorError(f"the simulator {verdict}: {len(self._streak)} failures in a row, on "
                             f"{tried}. The last, with seed {lease.seed}: {error!r}") from error

    def _finish(self, reply: JSON) -> JSON:
        if self._streak and reply.get("finish_reason") == "no_open_designs":
            self._give_up()
        self._salvage()
        return reply

    def _salvage(self) -> None:
        """Cancels the work in hand and sends what has finished. The keeper releases the rest."""
        for future, lease in self._running.items():
            if not future.cancel() and future.done() and future.exception() is None:
                if isinstance(outcome := future.result(), Success):
                    self._results[lease] = outcome.item
        try:
            # An interrupted request may have been granted leases. Its replay says which.
            if self._unanswered:
                with suppress(APIError):
                    self._keeper.hold(self._transport.send(self._unanswered, FAREWELL_SECONDS))
            while self._results:
                try:
                    self._send_last_results()
                except APIError as error:
                    self._take_refusal(error)
        except Error as error:
            if self._results:
                log.error("results were not delivered (%s): %s", error, self._observations())

    def _send_last_results(self) -> None:
        body = {"observations": self._observations()[:MAX_COUNT], "worker": self._worker}
        self._transport.send(Request("POST", f"{self._study_path}/observations", body),
                             FAREWELL_SECONDS)
        self._forget_results(list(self._results)[:MAX_COUNT])

    def _forget_results(self, delivered: list[Lease]) -> None:
        for lease in delivered:
            self._keeper.drop(lease)
            del self._results[lease]
