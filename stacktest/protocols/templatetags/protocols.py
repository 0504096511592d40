"""Panels that other apps' pages show."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import template

from stacktest.accounts.models import User
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.documents.models import Document, Submission
from stacktest.protocols.models import Notice, Observation
from stacktest.protocols.models.notices import notices_of, timing_of
from stacktest.protocols.notices import is_closed, may_answer, plan_of
from stacktest.rendering.pictures import svg_uri
from stacktest.runs.models import Test

register = template.Library()
register.filter("svg_uri", svg_uri)


@register.inclusion_tag("protocols/_notices.html")
def notices(document: Document, sampled: Sequence[date] = ()) -> dict[str, Any]:
    """Of a protocol or a test. Once a day has been `sampled`, there is no date left to announce."""
    plan = plan_of(document)
    listed = list(Notice.objects.filter(plan=plan).select_related("observation").order_by("pk"))
    standing = Submission.objects.filter(document__in=[each.pk for each in listed]).standing()
    last, given = notices_of(plan).last(), notices_of(plan).exclude(sent_on=None).last()
    closed = document.status == Document.Status.REJECTED or is_closed(plan)
    next_step = "Give notice" if last is None else "Move the test" if last.sent_on else ""
    return {
        "document": document,
        "notices": listed,
        "timings": {sent.document_id: timing_of(sent) for sent in standing},
        "next_step": "" if sampled or closed else next_step,
        "unannounced": sampled[0] if given and sampled and not _announces(given, sampled[0]) else None,
    }


def _announces(notice: Notice, day: date) -> bool:
    return notice.planned_start <= day <= (notice.planned_end or notice.planned_start)


@register.inclusion_tag("protocols/_deviations.html")
def protocol_deviations(test: Test, data: TestData, evaluation: Evaluation) -> dict[str, Any]:
    listed = (
        test.protocol_deviations(data, evaluation)
        if test.is_editable
        else test.content().get("departures", [])
    )
    return {"test": test, "protocol": getattr(test, "planned_by", None), "protocol_deviations": listed}


@register.inclusion_tag("protocols/_receipt.html")
def notice_receipt(submission: Submission, user: User) -> dict[str, Any]:
    """Whether a notice came in time, and whether the agency will observe."""
    return {
        "submission": submission,
        "timing": timing_of(submission),
        "observation": Observation.objects.filter(notice=submission.document_id).first(),
        "may_answer": may_answer(user, submission),
    }
