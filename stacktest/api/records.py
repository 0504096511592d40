"""Lists and results. A function's docstring is its text on the OpenAPI page."""

from datetime import date
from typing import Annotated, Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, FilterLookup, FilterSchema, Query, Router
from ninja.pagination import paginate

from stacktest.api import schemas
from stacktest.api.root import ApiRequest, Paging
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.engine.evaluation_json import dump_evaluation
from stacktest.deadlines.models import Deadline
from stacktest.documents.models import Document, Submission, with_standing
from stacktest.errors import Refusal
from stacktest.facilities.models import Facility
from stacktest.runs.models import Test

router = Router()


def _one_of(words: list[str]) -> Any:
    return Field(None, pattern=f"^({'|'.join(words)})$", description=f"One of {', '.join(words)}.")


class TestFilter(FilterSchema):
    facility_id: Annotated[int | None, FilterLookup("unit__facility__id")] = None
    status: str | None = _one_of(Document.Status.values)


class SentFilter(FilterSchema):
    sent_since: Annotated[date | None, FilterLookup("sent_on__gte")] = Field(
        None, description="Sent on or after this day, as YYYY-MM-DD."
    )
    status: str | None = _one_of(Submission.Status.values)


def find_test(request: ApiRequest, test_id: int) -> Test:
    return get_object_or_404(Test.objects.visible_to(request.user), pk=test_id)


def find_submission(request: ApiRequest, submission_id: int) -> Submission:
    return get_object_or_404(Submission.objects.visible_to(request.user), pk=submission_id)


@router.get("/facilities", response=list[schemas.Facility])
@paginate(Paging)
def list_facilities(request: ApiRequest) -> QuerySet:
    """Those that your organization keeps or has access to, with their units."""
    visible = Facility.objects.visible_to(request.user)
    return visible.select_related("agency").prefetch_related("units").order_by("pk")


@router.get("/tests", response=list[schemas.Test])
@paginate(Paging)
def list_tests(request: ApiRequest, only: Query[TestFilter]) -> QuerySet:
    """The tests that you work on, drafts included. What an agency has received is under submissions."""
    return (
        with_standing(only.filter(Test.objects.visible_to(request.user)))
        .select_related("unit")
        .order_by("pk")
    )


@router.get("/tests/{int:test_id}/results", response=schemas.Evaluation)
def get_test_results(request: ApiRequest, test_id: int) -> dict[str, Any]:
    """Worked out afresh while the test can be edited. After that, as frozen, with the agency's decision."""
    test = find_test(request, test_id)
    results = _results(test.evaluated()[1])
    if test.latest and not test.is_editable:
        final = test.latest.final_summary
        results |= {name: final[name] for name in ("outcome", "answers") if name in final}
    return results


@router.get("/submissions", response=list[schemas.Submission])
@paginate(Paging)
def list_submissions(request: ApiRequest, only: Query[SentFilter]) -> QuerySet:
    """Frozen revisions of every kind of document: your own, and for an agency those sent to it."""
    visible = Submission.objects.visible_to(request.user)
    return only.filter(visible).defer("summary", "reviewed_summary").order_by("pk")


@router.get("/submissions/{int:submission_id}/results", response=schemas.Evaluation)
def get_submission_results(request: ApiRequest, submission_id: int) -> dict[str, Any]:
    """Exactly as they were frozen, without the reviewer's rulings."""
    submission = find_submission(request, submission_id)
    evaluation = submission.document.specific.evaluation_in(submission.content)
    if evaluation is None:
        raise Refusal(f"A {submission.kind_title} has no results.")
    return _results(evaluation)


@router.get("/results", response=list[schemas.Result])
@paginate(Paging)
def list_results(request: ApiRequest, only: Query[SentFilter]) -> QuerySet:
    """Verdicts and operating limits of each test that was sent, from the last revision sent."""
    standing = Submission.objects.visible_to(request.user).standing()
    return only.filter(standing).filter(kind="test").order_by("pk")


@router.get("/deadlines", response=list[schemas.Deadline])
@paginate(Paging)
def list_deadlines(request: ApiRequest, met: bool = False) -> QuerySet:
    """Those not yet met, soonest first; with `met`, those that have been."""
    return Deadline.objects.visible_to(request.user).filter(met_on__isnull=not met)


def _results(evaluation: Evaluation) -> dict[str, Any]:
    return dump_evaluation(evaluation) | {
        "outcome": evaluation.outcome,
        "answers": str(evaluation.answers or ""),
    }
