"""A job's documents, and the step that each has reached."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Count, QuerySet

from stacktest.accounts.models import User
from stacktest.documents.models import Document
from stacktest.facilities.models import Facility
from stacktest.protocols.models import Notice, Protocol
from stacktest.protocols.models.notices import notices_of
from stacktest.protocols.notices import plan_of
from stacktest.runs.models import Test
from stacktest.trips.models import Trip


def protocol_of(test: Test) -> Protocol | None:
    return getattr(test, "planned_by", None)


def notice_of(test: Test) -> Notice | None:
    return notices_of(plan_of(test)).last()


def document_of(test: Test, document_type: str) -> Document | None:
    if document_type == "report":
        return test
    return protocol_of(test) if document_type == "protocol" else notice_of(test)


def test_of(document: Document) -> Test | None:
    """The one that a document is, plans or announces."""
    specific = document.specific
    plan = specific.plan.specific if isinstance(specific, Notice) else specific
    test = plan.resulting_test if isinstance(plan, Protocol) else plan
    return test if isinstance(test, Test) else None


def document_type_of(document: Document) -> str:
    return "report" if document.kind == "test" else document.kind


def documents_of(trip: Trip, document_type: str) -> list[Document]:
    return list(filter(None, (document_of(test, document_type) for test in trip.tests)))


def differences_from(test: Test, protocol: Protocol) -> list[str]:
    """Before sampling, how the test's plan has changed since its protocol was drafted."""
    data, evaluation = test.evaluated()
    return [] if data.days else protocol.protocol_deviations(data, evaluation)


def still_to_sample(trip: Trip) -> list[Test]:
    """Only these can still be planned and announced."""
    return [test for test in trip.tests if test.is_editable and not test.data().days]


def days_of(tests: Sequence[Test]) -> list[date]:
    """Of each, those sampled, or else those planned."""
    days: list[date | None] = []
    for test in tests:
        plan = notices_of(plan_of(test)).exclude(sent_on=None).last() or protocol_of(test)
        end = plan.planned_end if plan and plan.planned_start == test.planned_start else None
        days += test.data().days or (test.planned_start, end)
    return sorted(filter(None, days))


def trips_of_several(facility: Facility, user: User) -> QuerySet[Trip]:
    trips = Trip.objects.visible_to(user).filter(facility=facility)
    return trips.annotate(size=Count("links")).filter(size__gt=1).order_by("-pk")


def tests_to_add(trip: Trip, user: User) -> QuerySet[Test]:
    """Those at its facility that have not been sent."""
    own = Test.objects.visible_to(user).filter(unit__facility=trip.facility, organization=trip.organization)
    return own.filter(sent_on=None).exclude(trip_link__trip=trip).order_by("-pk")
