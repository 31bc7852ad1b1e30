"""Turns Python and NumPy values into what the daemon accepts."""

from __future__ import annotations

import json
import numbers
import reprlib
import traceback
from collections.abc import Mapping
from typing import Any

JSON = dict[str, Any]

MAX_VALUE = 1e140
MAX_ERROR_CHARACTERS = 2000


def as_result(value: Any) -> float:
    """Returns `value` as a float, or raises ValueError if the daemon would refuse it."""
    # float() would parse text, and would drop the imaginary part of a NumPy complex.
    imaginary = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    try:
        if imaginary or isinstance(value, (str, bytes, bytearray)):
            raise TypeError
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"a result must be one real number, not {reprlib.repr(value)}") from None
    if not abs(number) <= MAX_VALUE:
        raise ValueError(f"a result must be finite and within +-{MAX_VALUE:g}, not {number}")
    return number


def as_error_text(error: BaseException | str) -> str:
    """The end of a message or traceback, without the characters that the daemon refuses."""
    if isinstance(error, BaseException):
        error = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    text = error.strip()[-MAX_ERROR_CHARACTERS:].replace("\0", "?")
    return text.encode(errors="replace").decode()


def encode(body: JSON) -> bytes:
    return json.dumps(body, allow_nan=False, separators=(",", ":"), default=_plain).encode()


def without_none(**fields: Any) -> JSON:
    return {name: value for name, value in fields.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    # NumPy's scalars and arrays have tolist. Its long double comes back from that unchanged.
    plain = value.tolist() if hasattr(value, "tolist") else value
    if type(plain) is not type(value):
        return plain
    if hasattr(value, "__float__"):
        return as_result(value)
    raise TypeError(f"cannot send {reprlib.repr(value)} as JSON")
