"""A study, and the calls that read and change it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from ._transport import Request, log, segment, with_query
from ._trial import TrialCalls
from ._values import JSON, Result, as_result
from ._work import WorkCalls


def as_designs(designs: int | Iterable[str | Mapping[str, Any]]) -> int | list[Any]:
    if isinstance(designs, (str, Mapping)):  # Iterating would give letters, or drop the params.
        raise TypeError('designs must be a count, or a list of names or of {"name", "params"}')
    return list(designs) if isinstance(designs, Iterable) else designs


class Study(WorkCalls, TrialCalls):
    """A simulation study or a trial. Made by `Client.create` and `Client.open`."""

    def __repr__(self) -> str:
        return f"<ocba.Study {self.name} at {self._transport.url}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Study, (self._transport, self.name)

    # Reading

    def designs(self, *, sort: str | None = None, where: str | None = None) -> Iterator[JSON]:
        """Every design's figures. `sort` is a field such as "mean", or "-p_best" to descend.

        `where` keeps those whose params meet comparisons, such as "beds>=20,mode=fast".
        """
        return self._list("designs", sort=sort, where=where)

    def params(self) -> JSON:
        """The designs' params, with the values that each takes."""
        return self._get("/params")

    def map(self, x: str, y: str | None = None, *, bins: int | None = None,
            where: str | None = None) -> JSON:
        """The results over one param or two, in cells."""
        return self._get("/map", x=x, y=y, bins=bins, where=where)

    def observations(self, *, design: str | None = None) -> Iterator[JSON]:
        """Every observation, oldest first. Voided ones are marked `void`."""
        return self._list("observations", design=design)

    def failures(self) -> Iterator[JSON]:
        """The last 1,000 failures and expiries, newest first."""
        return self._list("failures")

    def history(self) -> Iterator[JSON]:
        """The leader, PCS and shares as the study went on."""
        return self._list("history")

    def audit(self, *, action: str | None = None, subject: str | None = None,
              actor: str | None = None, since: str | None = None,
              until: str | None = None) -> Iterator[JSON]:
        """Who did what, when and why. `action` may list several between commas."""
        return self._list("audit", action=action, subject=subject, actor=actor, since=since,
                          until=until)

    def export(self, file: str | os.PathLike[str],
               table: Literal["observations", "subjects", "audit"] = "observations") -> None:
        """Saves the table as CSV, whole or not at all."""
        self._transport.download(f"{self._path}/{segment(table)}?format=csv", file)

    # Changing

    def update(self, **settings: Any) -> JSON:
        """Changes `budget`, `stop`, `paused` and so on. `stop=None` removes the stop."""
        return self._transport.call("PATCH", self._path, settings)

    def import_table(self, file: str | os.PathLike[str], **options: Any) -> JSON:
        """Adds the results in a CSV file or a workbook: all of them, or none if one is refused.

        `options` are the API's, such as `dry_run=True` or `value_column="wait"`. The reply's
        `reading` says how the file was understood.
        """
        path = with_query(f"{self._path}/observations", options)
        reply = self._transport.send(Request("POST", path, table=Path(file).read_bytes())).body
        for warning in reply.get("reading", {}).get("warnings", []):
            log.warning("warning about %s: %s", os.fspath(file), warning)
        return reply

    def add_designs(self, designs: int | Iterable[str | Mapping[str, Any]]) -> JSON:
        """Adds designs, given as to `Client.create`, and returns the status."""
        return self._post("/designs", designs=as_designs(designs))

    def close_design(self, design: str, *, reason: str, confirm: bool = False) -> JSON:
        """Closes a design for good: it is never handed out or named best again.

        Closing the control needs `confirm`.
        """
        return self._post("/closures", design=design, reason=reason, confirm=confirm or None)

    def reopen_design(self, design: str, *, reason: str | None = None) -> JSON:
        """Reopens a design that was set aside because its replications kept failing."""
        return self._post("/reopenings", design=design, reason=reason)

    def correct(self, observation: int, value: Result, *, reason: str) -> JSON:
        """Replaces the value of the observation with this id. The audit trail keeps the old one."""
        return self._post(f"/observations/{observation:d}/corrections", **as_result(value),
                          reason=reason)

    def void(self, observation: int, *, reason: str) -> JSON:
        """Takes the observation with this id out of the posterior."""
        return self._post(f"/observations/{observation:d}/corrections", void=True, reason=reason)

    def finish(self, *, reason: str) -> JSON:
        """Ends the study now, and returns the status."""
        return self._post("/finish", reason=reason)

    def resume(self, *, reason: str) -> JSON:
        """Undoes `finish`, or lifts a stop that holds a trial."""
        return self._post("/resume", reason=reason)

    def lock(self, *, reason: str) -> JSON:
        """Makes the daemon refuse every change of the study's data."""
        return self._post("/lock", reason=reason)

    def unlock(self, *, reason: str) -> JSON:
        """Allows changes again."""
        return self._post("/unlock", reason=reason)

    def delete(self) -> None:
        """Deletes the study and its observations. A trial with subjects needs archiving first."""
        self._transport.call("DELETE", self._path)
