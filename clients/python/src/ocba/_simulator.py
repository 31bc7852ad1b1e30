"""One call of the user's function, made wherever the executor runs it.

All that the function returns or raises becomes a Success or a Failure. So an exception from the
executor is the executor's own, and is never held against the simulator.
"""

from __future__ import annotations

import pickle
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ._leases import Lease
from ._time_limit import TimeIsUp, call_within
from ._values import JSON, Result, as_error_text, as_result


class RemoteTraceback(Exception):
    """The cause of an exception from another process, whose own traceback was left there."""


@dataclass(frozen=True)
class Success:
    item: JSON  # for the daemon: `value` or `values`, and `duration`
    timed_out: bool = False


@dataclass(frozen=True)
class Failure:
    error: BaseException
    text: str  # for the daemon: the end of the traceback

    @classmethod
    def of(cls, error: BaseException) -> Failure:
        return cls(error, as_error_text(error))

    def __reduce__(self) -> tuple[Any, ...]:
        """An exception that cannot be rebuilt would break the pool that carries it."""
        error = self.error
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:
            error = RuntimeError(repr(error))
        return _failure_from_afar, (error, self.text)


def _failure_from_afar(error: BaseException, text: str) -> Failure:
    error.__cause__ = RemoteTraceback(text)
    return Failure(error, text)


@dataclass(frozen=True)
class Simulator:
    """Can be pickled if `function` can."""

    function: Callable[[Lease], Result]
    timeout: float | None
    timeout_result: JSON | None

    def __call__(self, lease: Lease, outputs: Sequence[str]) -> Success | Failure:
        began = time.perf_counter()
        try:
            if self.timeout is None:
                result = self.function(lease)
            else:
                result = call_within(self.timeout, lambda: self.function(lease))
            return _success(as_result(result, outputs), began)
        except TimeIsUp:
            error: Exception = TimeoutError(f"the simulator timed out after {self.timeout:g} s")
            timed_out = True
        except Exception as raised:
            error = raised
            keeps_own_time = self.timeout is None
            timed_out = keeps_own_time and isinstance(error,
                                                      (TimeoutError, subprocess.TimeoutExpired))
        if timed_out and self.timeout_result:
            return _success(self.timeout_result, began, timed_out=True)
        return Failure.of(error)


def _success(result: JSON, began: float, timed_out: bool = False) -> Success:
    return Success({**result, "duration": round(time.perf_counter() - began, 6)}, timed_out)
