"""The calls on a trial's subjects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ._study_base import StudyBase
from ._transport import segment
from ._values import JSON, Result, as_result, without_none


class TrialCalls(StudyBase):
    def enrol(self, subject: str, *, site: str | None = None,
              strata: Mapping[str, str] | None = None, distinct: bool = False) -> JSON:
        """Assigns a subject a `design`, or a `code` if blinded. The same id gives the same one.

        `strata` has the subject's level of each factor. `distinct` confirms an id that differs from
        an enrolled one only in case or spacing.
        """
        return self._post("/subjects", subject=subject, site=site, strata=strata,
                          distinct=distinct or None)

    def outcome(self, subject: str, value: Result | None = None, *,
                missing: str | None = None) -> JSON:
        """Records a subject's outcome, or in `missing` the reason that there is none."""
        body = without_none(**({} if value is None else as_result(value)), missing=missing)
        path = f"{self._path}/subjects/{segment(subject)}/outcome"
        return self._transport.call("PUT", path, body)

    def subject(self, subject: str) -> JSON:
        """One subject's assignment and outcome."""
        return self._get(f"/subjects/{segment(subject)}")

    def subjects(self, *, overdue: bool = False) -> Iterator[JSON]:
        """The subjects that this token may see, or only those whose outcome is overdue."""
        return self._list("subjects", overdue="true" if overdue else None)

    def unblind(self, subject: str, *, reason: str) -> JSON:
        """Reveals one subject's design. The audit trail records it."""
        return self._post(f"/subjects/{segment(subject)}/unblindings", reason=reason)

    def codes(self) -> Iterator[JSON]:
        """The design behind each code of a blinded trial, for the pharmacist."""
        return self._list("codes")

    def code(self, code: str) -> JSON:
        """The design behind one code, for whoever dispenses it."""
        return self._get(f"/codes/{segment(code)}")

    def report(self) -> JSON:
        """The answer, with the enrolment, looks, changes and unblindings that led to it."""
        return self._get("/report")
