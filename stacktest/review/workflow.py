"""What every change of a revision's status has in common."""

from datetime import date, datetime

from stacktest.accounts.models import User
from stacktest.calc.dates.counting import written
from stacktest.documents.models import Document, Submission
from stacktest.errors import Refusal
from stacktest.history.services import record

Status = Submission.Status


def lock_at(submission: Submission, *statuses: str) -> None:
    """Within a transaction: wait for others, read the revision afresh, and refuse if it has moved on."""
    document = submission.document
    document.lock()
    submission.refresh_from_db()
    submission.document = document
    refuse_unless_at(submission, *statuses)


def refuse_unless_at(submission: Submission, *statuses: str) -> None:
    if submission.status not in statuses:
        raise Refusal(f"“{submission}” is not at that step. Its status: {submission.get_status_display()}.")


def advance(submission: Submission, status: str, user: User, what: str, at: datetime, more: str = "") -> None:
    """Save the revision in its new status. Its document follows, unless a correction is under way."""
    document, was = submission.document, submission.get_status_display()
    newest = not document.submissions.filter(revision__gt=submission.revision).exists()
    follows = newest and document.status == submission.status and status in Document.Status.values
    submission.status = status
    submission.save()
    if follows:
        set_status(document, status, submission.status_from_outside)
    now = f"{submission.get_status_display()}. {more}".strip()
    record(user, document, f"Revision {submission.revision}: {what}", was, now, at)


def set_status(document: Document, status: str, outside: bool = False) -> None:
    Document.objects.filter(pk=document.pk).update(status=status, status_from_outside=outside)
    document.status, document.status_from_outside = status, outside
    for cached in ("latest", "standing_revision"):
        document.__dict__.pop(cached, None)


def day_of(submission: Submission, moment: datetime) -> date:
    return submission.document.unit.facility.local(moment).date()


def check_day(submission: Submission, day: date, earliest: date | None = None, event: str = "") -> None:
    if day > submission.document.unit.facility.today():
        raise Refusal("That date has not come yet.")
    if earliest and day < earliest:
        raise Refusal(f"That date is before it was {event}, on {written(earliest)}.")


def check_not_premature(submission: Submission, day: date) -> None:
    """Of a signature or a sending that is recorded from outside."""
    ready_on = submission.document.ready_on(submission.summary)
    if ready_on and day < ready_on:
        raise Refusal(f"That date is before the work that it reports was finished, on {written(ready_on)}.")
    for earlier in submission.document.submissions.sent():
        check_day(submission, day, earlier.sent_on, "last sent")
