"""What the API answers with. Within a version, fields are added but never renamed or removed."""

from datetime import date, datetime
from typing import Any

from ninja import Field, Schema

from stacktest.documents import models as documents
from stacktest.filings.models import Filing
from stacktest.formats.ert import Filed

Objects = list[dict[str, Any]]
_ANSWERS = "in words, how the results compare with the limits and whether the data can be relied on."
_OUTCOME = "complies, exceeds or indeterminate; empty if there is no limit."
_STATUS = "draft, certifying, signed, submitted, deficient, approved or rejected"
_PROGRESS = "queued, running, done or failed."


class Unit(Schema):
    id: int
    name: str
    rule: str = Field(alias="rule_key")


class Facility(Schema):
    id: int
    name: str
    owner: str
    city: str
    state: str
    frs_id: str = Field(description="From EPA's Facility Registry Service; may be empty.")
    permit: str
    time_zone: str = Field(description="Its dates are in this zone.")
    agency: str = Field(alias="agency_title")
    units: list[Unit]


class Test(Schema):
    id: int
    title: str
    facility_id: int = Field(alias="unit.facility_id")
    unit: Unit
    status: str = Field(description=f"{_STATUS}.")
    planned_start: date | None
    sent_on: date | None = Field(description="When it first went to the agency.")
    finding: str = Field(description="The agency's, on the last revision sent; empty until it decides.")

    @staticmethod
    def resolve_finding(test: documents.Document) -> str:
        return test.standing_revision.finding if test.standing_revision else ""


class Submission(Schema):
    id: int
    document_id: int = Field(description="Shared by all revisions. For a test, the test's id.")
    revision: int
    kind: str = Field(description="“test” for a test report.")
    title: str
    facility_name: str
    unit_name: str
    status: str = Field(description=f"{_STATUS.removeprefix('draft, ')}; or withdrawn or superseded.")
    outcome: str = Field(description=f"As submitted: {_OUTCOME}")
    answers: str = Field(description=f"As submitted: {_ANSWERS}")
    sha256: str = Field(alias="record_id", description="Of the copy of record.")
    frozen_at: datetime
    signed_on: date | None
    sent_on: date | None
    decided_on: date | None
    finding: str = Field(description="The agency's: complies, exceeds, indeterminate or information.")


class Summary(Schema):
    outcome: str = Field(description=_OUTCOME)
    answers: str = Field("", description=_ANSWERS)
    verdicts: Objects = Field(description="Each has title, status, summary, value, limit, unit and cite.")
    operating_limits: Objects = Field(description="Each has name, value, unit, direction and window.")

    @staticmethod
    def resolve_outcome(summary: documents.Content) -> str:
        return summary["outcome"] or ""


class Evaluation(Summary):
    figures: Objects = Field(description="Each has name, value (unrounded, or null), unit and cite.")
    checks: Objects = Field(description="Each has title, status and cite.")


class Result(Schema):
    submission_id: int = Field(alias="pk")
    test_id: int = Field(alias="document_id")
    title: str
    facility_name: str
    unit_name: str
    status: str = Field(description="Of the submission.")
    sent_on: date
    days: list[date] = Field(description="On which it had runs.")
    submitted: Summary = Field(alias="summary")
    reviewed: Summary | None = Field(
        alias="reviewed_summary", description="If the rulings of a decision bear on them."
    )
    finding: str = Field(description="The agency's; empty until it decides.")
    standing: Summary = Field(
        alias="final_summary", description="What counts now: after rulings, the finding and any rejection."
    )

    @staticmethod
    def resolve_days(submission: documents.Submission) -> list[str]:
        return submission.summary["days"]


class Deadline(Schema):
    id: int
    kind: str
    title: str
    facility_name: str
    unit_name: str
    due: date = Field(description="The last day that is in time, with any extension.")
    met_on: date | None
    returned: bool = Field(description="Whether what met it has since had a notice of deficiency.")
    arithmetic: str
    cite: str


class Upload(Schema):
    id: int
    name: str
    status: str = Field(alias="job.status", description=_PROGRESS)
    failure: str = Field(alias="job.failure", description="Why the file was refused.")
    test_id: int | None = Field(description="The draft that it became.")
    differences: int | None = Field(description="How many filed results differ from those recomputed.")
    not_recomputed: int | None = Field(description="How many filed results could not be recomputed.")
    failed_checks: int | None
    warnings: list[str] = Field(description="What could not be used as filed, or may be in the wrong place.")

    @staticmethod
    def resolve_warnings(filing: Filing) -> list[str]:
        notes = Filed.model_validate(filing.filed).left_out if filing.filed else ()
        return [str(note) for note in notes if note.matters]

    @staticmethod
    def resolve_not_recomputed(filing: Filing) -> int | None:
        return filing.not_recomputed if filing.test_id else None

    @staticmethod
    def resolve_differences(filing: Filing) -> int | None:
        return filing.differences if filing.test_id else None

    @staticmethod
    def resolve_failed_checks(filing: Filing) -> int | None:
        return filing.failed_checks if filing.test_id else None


class Progress(Schema):
    status: str = Field(description=_PROGRESS)
    percent: int
