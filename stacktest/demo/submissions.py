"""Takes a demonstration's documents to the agency on a given day, which is never later than today."""

from datetime import UTC, date, datetime, time, timedelta

from django.utils import timezone

from stacktest.demo.people import People
from stacktest.documents.models import Document, Submission
from stacktest.review import decisions, services


def _moment(day: date | None, hour: int) -> datetime:
    now = timezone.now()
    return min(datetime.combine(day, time(hour), UTC), now) if day else now


def handed_over(people: People, document: Document, on: date | None = None, note: str = "") -> Submission:
    return services.hand_over(document, people.tester, note=note, at=_moment(on, 15))


def submitted(people: People, document: Document, on: date | None = None, note: str = "") -> Submission:
    submission = handed_over(people, document, on, note)
    services.certify(submission, people.certifier, submission.record_id, at=_moment(on, 17))
    return submission


def answer(people: People, submission: Submission, decision: str, reasons: str = "", days: int = 12) -> None:
    """`days` after it was sent. An approval's finding is the submitted outcome."""
    finding = submission.outcome if decision == "approved" else "indeterminate"
    finding = finding if finding in Submission.Finding.values else "information"
    at = _moment(submission.sent_on and submission.sent_on + timedelta(days), 19)
    decisions.decide(submission, people.reviewer, decision, finding, reasons, at=at)


def approved(people: People, document: Document, on: date | None = None) -> Submission:
    submission = submitted(people, document, on)
    answer(people, submission, "approved")
    return submission
