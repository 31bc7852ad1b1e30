"""Turns Python and NumPy values into what the daemon accepts."""

from __future__ import annotations

import json
import numbers
import reprlib
import traceback
from collections.abc import Mapping, Sequence
from typing import Any, SupportsFloat, Union

JSON = dict[str, Any]
# What a run gives: one number, or a number for each of the study's outputs.
Result = Union[SupportsFloat, Mapping[str, Any]]

MAX_VALUE = 1e140
MAX_ERROR_CHARACTERS = 2000


def as_number(value: Any) -> float:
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


def as_result(result: Any, outputs: Sequence[str] | None = None) -> JSON:
    """Returns {"value": ...} or {"values": ...}, or raises ValueError.

    With the names of the study's `outputs`, other keys are left out: a simulator may say more than
    the study asks. So is an output that is None.
    """
    if not isinstance(result, Mapping):
        return {"value": as_number(result)}
    values = {}
    for name in result if outputs is None else outputs:
        try:
            if result.get(name) is not None:
                values[name] = as_number(result[name])
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if not values:
        raise ValueError(f"the result {reprlib.repr(result)} has none of the study's outputs"
                         + (f": {', '.join(outputs)}" if outputs else ""))
    return {"values": values}


def outputs_in(reply: JSON) -> list[str]:
    """The names of the study's outputs, from a reply that has leases."""
    return list(reply.get("outputs", ["value"]))


def as_error_text(error: BaseException | str) -> str:
    """The end of a message or traceback, without the characters that the daemon refuses."""
    if isinstance(error, BaseException):
        error = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    text = error.strip()[-MAX_ERROR_CHARACTERS:].replace("\0", "?")
    return text.encode(errors="replace").decode()


def encode(body: JSON) -> bytes:
    """The body of a request. It may hold NumPy's types, ranges and any mapping."""
    return json.dumps(body, allow_nan=False, separators=(",", ":"), default=_plain).encode()


def without_none(**fields: Any) -> JSON:
    """The fields that were given."""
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
        return as_number(value)
    raise TypeError(f"cannot send {reprlib.repr(value)} as JSON")
