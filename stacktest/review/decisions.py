"""The agency's answer to a revision."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.documents.models import Submission
from stacktest.errors import Refusal
from stacktest.review import roles
from stacktest.review.steps import Status, advance, check_day, day_of, lock_at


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
) -> None:
    """`sections` gives, by key, why each part is sent back."""
    roles.require(roles.reviews(user, submission), "Only a reviewer at the agency that received it decides.")
    lock_at(submission, Status.SUBMITTED)
    now = at or timezone.now()
    _answer(submission, decision, finding, reasons, sections or {})
    submission.decided_by, submission.decided_at = user, now
    submission.decided_on = day_of(submission, now)
    submission.assigned_to = submission.assigned_to or user
    advance(submission, decision, user, "decided", now, f"{submission.get_finding_display()}. {reasons}")


@transaction.atomic
def record_answer(
    submission: Submission, user: User, decision: str, on: date, finding: str = "", reasons: str = ""
) -> None:
    """For an agency with no account: what it answered by letter or portal."""
    roles.require(roles.prepares(user, submission.document), "Only those who prepare it may do that.")
    lock_at(submission, Status.SUBMITTED)
    roles.require(submission.agency is None, "The agency has an account here, so it answers for itself.")
    check_day(submission, on, submission.sent_on, "sent")
    now = timezone.now()
    submission.decided_outside = True
    _answer(submission, decision, finding, reasons, {})
    submission.decided_by, submission.decided_at, submission.decided_on = user, now, on
    advance(submission, decision, user, "answer given outside recorded", now, f"{on}. {reasons}")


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
