"""The calls that belong to a daemon, not to one study."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from http import HTTPStatus
from itertools import accumulate
from typing import Any, Literal

from ._errors import APIError
from ._study import Study, as_designs
from ._transport import Request, Transport, segment
from ._values import JSON

DEFAULT_URL = "http://127.0.0.1:8765"
# A study of more designs than one request may hold is sent in parts, small enough to leave room for
# their params.
MOST_DESIGNS_AT_ONCE = 100_000
PART_SIZE = 3_000
MOST_DESIGNS = 2_000_000


def connect(url: str | None = None, *, token: str | None = None,
            ca_file: str | os.PathLike[str] | None = None,
            retry_seconds: float | None = None) -> Client:
    """Returns a client. Nothing is sent until its first call.

    `url`, `token` and `ca_file` default to OCBA_URL, OCBA_TOKEN and OCBA_CA_FILE. A call is retried
    for `retry_seconds` while the daemon is away: by default 3600, or 30 if it has never answered.
    """
    url = url or os.environ.get("OCBA_URL") or DEFAULT_URL
    token = os.environ.get("OCBA_TOKEN", "") if token is None else token
    ca_file = os.fspath(ca_file) if ca_file else os.environ.get("OCBA_CA_FILE")
    return Client(Transport(url.strip(), token.strip() or None, ca_file or None, retry_seconds))


def _count(designs: int | list[Any]) -> int:
    return len(designs) if isinstance(designs, list) else designs


def _in_parts(designs: int | list[Any]) -> list[Any]:
    if isinstance(designs, list):
        return [designs[first:first + PART_SIZE] for first in range(0, len(designs), PART_SIZE)]
    return [min(MOST_DESIGNS_AT_ONCE, designs - first)
            for first in range(0, designs, MOST_DESIGNS_AT_ONCE)]


class Client:
    """One daemon. Made by `connect`. Threads may share it and its studies."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def __repr__(self) -> str:
        return f"<ocba.Client {self._transport.url}>"

    def create(self, name: str, *, goal: Literal["max", "min"],
               designs: int | Iterable[str | Mapping[str, Any]], budget: int,
               **settings: Any) -> Study:
        """Creates a study, or opens it if it exists with just these settings.

        `designs` is a count, or holds names or `{"name": ..., "params": {...}}`. `settings` are
        the other fields of a study, such as `stop`, `outputs`, `constraints` and `common_seeds`.
        """
        designs = as_designs(designs)
        body: JSON = {"name": name, "goal": goal, "designs": designs, "budget": budget, **settings}
        if isinstance(designs, (int, list)) and \
                MOST_DESIGNS_AT_ONCE < _count(designs) <= MOST_DESIGNS:
            self._create_in_parts(body)
            return self.open(name)
        try:
            self._transport.call("POST", "/v1/studies", body)
        except APIError as error:
            # Fewer designs than that can be too much for one request, if they have many params.
            if error.status != 413 or not isinstance(designs, list) or len(designs) <= PART_SIZE:
                raise
            self._create_in_parts(body)
        return self.open(name)

    def _create_in_parts(self, body: JSON) -> None:
        """If a part is refused, a study that this call began is deleted again."""
        parts = _in_parts(body["designs"])
        path = f"/v1/studies/{segment(body['name'])}"
        begun = self._transport.send(Request("POST", "/v1/studies", {
            **body, "designs": parts[0], "total_designs": _count(body["designs"])}))
        try:
            for first, part in zip(accumulate(map(_count, parts)), parts[1:]):
                self._transport.call("POST", f"{path}/design-parts",
                                     {"first": first, "designs": part})
        except APIError:
            if begun.status == HTTPStatus.CREATED:
                self._transport.call("DELETE", path)
            raise

    def open(self, name: str) -> Study:
        """A study that exists. Nothing is sent, so this works with a token of any role."""
        return Study(self._transport, name)

    def studies(self) -> Iterator[JSON]:
        """A summary of each study, by name."""
        return self._transport.pages("/v1/studies", "studies")

    def backup(self, file: str | os.PathLike[str]) -> None:
        """Saves a copy of the daemon's database, whole or not at all. For an admin."""
        self._transport.download("/v1/backup", file)

    def request(self, method: str, path: str, body: JSON | None = None) -> JSON:
        """Any route of the API that answers in JSON, as in `request("GET", "/v1/tokens")`."""
        return self._transport.call(method, path, body)

    def plan(self, *, goal: Literal["max", "min"], means: Iterable[float],
             variances: Iterable[float], indifference: float = 0) -> JSON:
        """The best `shares` of a budget, and their `rate`, if these were the true figures."""
        return self._transport.call("POST", "/v1/plan", {
            "goal": goal, "means": list(means), "variances": list(variances),
            "indifference": indifference})
