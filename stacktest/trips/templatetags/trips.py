"""Panels that other apps' pages show."""

from typing import Any

from django import template

from stacktest.accounts.models import User
from stacktest.documents.models import Document
from stacktest.facilities.models import Facility
from stacktest.trips.selectors import document_of, document_type_of, documents_of, test_of, trips_of_several
from stacktest.trips.services import trip_of
from stacktest.trips.steps import next_step

register = template.Library()
_LISTED = 20


@register.inclusion_tag("trips/_units.html")
def job_units(document: Document) -> dict[str, Any]:
    """Leads from one unit's test, protocol or notice to the others'. A job of one shows nothing."""
    if (test := test_of(document)) is None:
        return {}
    trip, document_type = trip_of(test), document_type_of(document)
    tests = list(trip.tests)
    if len(tests) == 1:
        return {}
    units = [(each.unit, document_of(each, document_type) or each, each == test) for each in tests]
    return {"trip": trip, "units": units, "document_type": "" if document_type == "report" else document_type}


@register.inclusion_tag("trips/_sign_together.html")
def sign_together(document: Document, user: User) -> dict[str, Any]:
    """Tells a certifier that other units of the job wait for the same signature."""
    if (test := test_of(document)) is None:
        return {}
    trip, document_type = trip_of(test), document_type_of(document)
    waiting = [each for each in documents_of(trip, document_type) if next_step(each, user) == "sign"]
    return {"trip": trip, "document_type": document_type, "count": len(waiting)}


@register.inclusion_tag("trips/_list.html")
def facility_jobs(facility: Facility, user: User) -> dict[str, Any]:
    return {"trips": trips_of_several(facility, user)[:_LISTED]}
