"""The agency's answer to a revision."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.documents.models import Submission
from stacktest.errors import Refusal
from stacktest.history.services import record
from stacktest.review import emails, permissions
from stacktest.review.memos import write_memo
from stacktest.review.models import Memo
from stacktest.review.results import SubmissionResults
from stacktest.review.workflow import Status, advance, check_day, day_of, lock_at, refuse_unless_at


@transaction.atomic
def decide(
    submission: Submission,
    user: User,
    decision: str,
    finding: str = Submission.Finding.INFORMATION,
    reasons: str = "",
    sections: Mapping[str, str] | None = None,
    *,
    at: datetime | None = None,
) -> Memo:
    """`sections` gives, by key, why each part is sent back."""
    permissions.require(permissions.reviews(user, submission), permissions.NOT_A_REVIEWER)
    lock_at(submission, Status.SUBMITTED)
    now = at or timezone.now()
    _answer(submission, decision, finding, reasons, sections or {})
    results = SubmissionResults(submission)
    outcome = results.reviewed.outcome
    if outcome and finding not in (outcome, Submission.Finding.INFORMATION) and not submission.reasons:
        raise Refusal(f"The reviewed result is “{outcome}”. Give the reasons for finding otherwise.")
    submission.reviewed_summary = results.reviewed_summary()
    submission.decided_by, submission.decided_at = user, now
    submission.decided_on = day_of(submission, now)
    submission.assigned_to = submission.assigned_to or user
    advance(submission, decision, user, "decided", now, f"{submission.get_finding_display()}. {reasons}")
    record(user, submission, "Decided", new=submission.get_status_display(), at=now)
    if at is None:
        emails.send_decision_notice(submission)
    return write_memo(results)


@transaction.atomic
def record_answer(
    submission: Submission, user: User, decision: str, on: date, finding: str = "", reasons: str = ""
) -> None:
    """For an agency with no account: what it answered by letter or portal."""
    lock_at(submission, *Status.values)  # read afresh: who may answer depends on where it went
    permissions.require_outside_answer(user, submission)
    refuse_unless_at(submission, Status.SUBMITTED)
    check_day(submission, on, submission.sent_on, "sent")
    now = timezone.now()
    submission.decided_outside = True
    _answer(submission, decision, finding, reasons, {})
    submission.decided_by, submission.decided_at, submission.decided_on = user, now, on
    advance(submission, decision, user, "answer given outside recorded", now, f"{on:%m/%d/%Y}. {reasons}")


def _answer(
    submission: Submission, decision: str, finding: str, reasons: str, sections: Mapping[str, str]
) -> None:
    sent_back = {key: why.strip() for key, why in sections.items() if why.strip()}
    if decision not in Submission.DECISIONS:
        raise Refusal("Choose approval, a notice of deficiency or rejection.")
    if finding not in Submission.Finding.values and (finding or not submission.decided_outside):
        raise Refusal("Choose a finding.")
    if sent_back.keys() - submission.document.specific.review_sections().keys():
        raise Refusal("This document has no such section.")
    if decision == Status.APPROVED and sent_back:
        raise Refusal("A document cannot be approved while a section is sent back.")
    if decision != Status.APPROVED and not (reasons.strip() or sent_back):
        raise Refusal("Give the reasons, so that the facility knows what is wrong.")
    submission.finding, submission.reasons, submission.sections = finding, reasons.strip(), sent_back
