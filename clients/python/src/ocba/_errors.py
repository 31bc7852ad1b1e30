"""The exceptions that the package raises."""

from __future__ import annotations

from typing import Any


class Error(Exception):
    """The base of this package's exceptions.

    When `Study.run` raises one, `observations` holds the finished results that the daemon has not
    acknowledged. `Study.add_observations` takes them as they are.
    """

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        self.observations: list[dict[str, Any]] = []


class APIError(Error):
    """The daemon refused the request, and changed nothing.

    `code` is stable, `detail` says what to do, and `pointer` names the field at fault, if any.
    """

    def __init__(self, status: int, code: str, detail: str, pointer: str | None = None) -> None:
        super().__init__(status, code, detail, pointer)
        self.status = status
        self.code = code
        self.detail = detail
        self.pointer = pointer

    def __str__(self) -> str:
        place = f" at {self.pointer}" if self.pointer else ""
        return f"{self.detail} ({self.status} {self.code}{place})"


class Unreachable(Error):
    """The daemon gave no usable answer in time. The request may or may not have been applied."""


class SimulatorError(Error):
    """`Study.run` gave up because the simulator keeps failing. Its cause is the last failure."""
