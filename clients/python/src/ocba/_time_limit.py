"""Calls a function with a limit on its time, of which time spent suspended is no part."""

from __future__ import annotations

import ctypes
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

TICK_SECONDS = 0.1
# A tick that takes longer, while the process uses no CPU, was suspended: by Ctrl-Z or a scheduler.
LONGEST_TICK = 0.5
REPEAT_SECONDS = 1.0


class TimeIsUp(BaseException):
    """Not an Exception, so that the simulator's own `except Exception` lets it pass."""


def call_within(seconds: float, function: Callable[[], T]) -> T:
    """Returns what `function` does, or raises TimeIsUp."""
    if threading.current_thread() is threading.main_thread() and hasattr(signal, "pthread_kill"):
        return _interrupt_after(seconds, function)
    return _abandon_after(seconds, function)


def _ends_within(seconds: float, ended: threading.Event) -> bool:
    while seconds > 0:
        wall, cpu = time.monotonic(), time.process_time()
        if ended.wait(min(seconds, TICK_SECONDS)):
            return True
        seconds -= min(time.monotonic() - wall, max(LONGEST_TICK, time.process_time() - cpu))
    return ended.is_set()


def _interrupt_after(seconds: float, function: Callable[[], T]) -> T:
    """In the main thread, a signal ends even a sleep or the wait for a subprocess."""
    ended, expired = threading.Event(), threading.Event()
    caller = threading.get_ident()
    in_function = True

    def watch() -> None:
        left = seconds
        while not _ends_within(left, ended):
            expired.set()
            signal.pthread_kill(caller, signal.SIGALRM)
            left = REPEAT_SECONDS  # in case the function catches everything

    def interrupt(_number: int, _frame: object) -> None:
        if in_function and expired.is_set():
            raise TimeIsUp

    watcher = threading.Thread(target=watch, name="ocba-timeout", daemon=True)
    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        watcher.start()
        result = function()
    finally:
        in_function = False
        ended.set()
        watcher.join()
        signal.signal(signal.SIGALRM, before or signal.SIG_DFL)
    if expired.is_set():
        raise TimeIsUp
    return result


def _abandon_after(seconds: float, function: Callable[[], T]) -> T:
    """No signal reaches other threads, so there the call gets a thread that can be left behind."""
    outcome: Future[T] = Future()
    ended = threading.Event()

    def call() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)
        ended.set()

    thread = threading.Thread(target=call, name="ocba-call", daemon=True)
    thread.start()
    if _ends_within(seconds, ended):
        return outcome.result()
    # This ends it when it next runs Python code, so that an endless loop does not keep a core.
    if hasattr(ctypes, "pythonapi") and thread.ident:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident),
                                                   ctypes.py_object(TimeIsUp))
    raise TimeIsUp
