"""What the groups of calls on a study have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._transport import Transport, segment
from ._values import JSON, without_none


class StudyBase:
    def __init__(self, transport: Transport, name: str) -> None:
        self.name = name
        self._transport = transport
        self._path = f"/v1/studies/{segment(name)}"

    def status(self) -> JSON:
        """The settings, with `state`, `best`, `pcs`, `warnings` and the first 1,000 `designs`."""
        return self._get("")

    def _get(self, route: str, **query: Any) -> JSON:
        return self._transport.get(self._path + route, **query)

    def _post(self, route: str, **fields: Any) -> JSON:
        return self._transport.call("POST", self._path + route, without_none(**fields))

    def _list(self, plural: str, **query: Any) -> Iterator[JSON]:
        return self._transport.pages(f"{self._path}/{plural}", plural, **query)
