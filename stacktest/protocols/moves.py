"""Whether a later notice has moved the test that a sent protocol or notice names."""

from datetime import date

from django.db.models import QuerySet

from stacktest.documents.models import Submission
from stacktest.documents.objections import Objection
from stacktest.rendering.wording import day


def moved_by(notices: QuerySet, sent: Submission) -> list[Objection]:
    """Of `notices`, only those count that went to the same agency."""
    given = Submission.objects.standing().filter(document__in=notices, agency=sent.agency_id)
    last = given.exclude(status=Submission.Status.REJECTED).order_by("document_id").last()
    if last is None or sent.summary["start"] in (None, last.summary["start"]):
        return []
    start = day(date.fromisoformat(last.summary["start"]))
    text = f"The test has moved to {start}, by a notice sent on {day(last.sent_on)}."
    return [Objection(f"Moved to {start}", text, voids=False)]
