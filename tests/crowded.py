"""Fills an installation with copies of one submitted test, ten to a unit and twenty to a facility."""

from datetime import date, timedelta

from django.db import connection, transaction

from stacktest.accounts.models import Organization
from stacktest.documents.models import Document, Submission
from stacktest.facilities.models import Access, Facility, Unit
from stacktest.history.models import Change
from stacktest.runs.models import Run, Test

PER_UNIT, PER_FACILITY = 10, 20


def _copy(record, **changes):
    values = {field.attname: getattr(record, field.attname) for field in record._meta.concrete_fields}
    return type(record)(**values | {"id": None} | changes)


def _status(number):
    return {0: "draft", 1: "submitted"}.get(number % PER_FACILITY, "approved")


@transaction.atomic
def add_tests(world, model, numbers):
    """`model` is a submission, and `numbers` a range. The world's firm and agency have a part in them all.

    Each facility has an owner of its own, so the world's plant has a few tests among many.
    """
    source, names = (
        Document.objects.get(pk=model.document_id),
        [f"Works {n}" for n in numbers[::PER_FACILITY]],
    )
    owners = Organization.objects.bulk_create(Organization(name=name, kind="plant") for name in names)
    facilities = Facility.objects.bulk_create(
        _copy(world.facility, name=o.name, keeper_id=o.pk) for o in owners
    )
    Access.objects.bulk_create(Access(facility=each, firm=world.tester.organization) for each in facilities)
    units = Unit.objects.bulk_create(
        _copy(source.unit, facility_id=facilities[at // PER_FACILITY].pk, name=f"Line {at % PER_FACILITY}")
        for at in range(0, len(numbers), PER_UNIT)
    )
    documents = Document.objects.bulk_create(
        _copy(
            source, unit_id=units[at // PER_UNIT].pk, title=f"Annual test T{number}X", status=_status(number)
        )
        for at, number in enumerate(numbers)
    )
    _copy_rows(Test, "document_ptr_id", source.pk, documents[0].pk)
    _copy_rows(Run, "test_id", source.pk, documents[0].pk)
    Change.objects.bulk_create(Change(trail=each.trail, what="Created") for each in documents)
    sent = (
        _copy(
            model,
            document_id=document.pk,
            title=document.title,
            facility_name=names[at // PER_FACILITY],
            status=document.status,
            sent_on=date(2015, 1, 1) + timedelta(numbers[at] // 30),
        )
        for at, document in enumerate(documents)
        if document.status != "draft"
    )
    Submission.objects.bulk_create(sent, batch_size=500)


def _copy_rows(model, link, source, first):
    """In SQL, as Django cannot create a subclass's rows in bulk."""
    table = model._meta.db_table
    others = [
        f'"{field.column}"' for field in model._meta.local_concrete_fields if field.column not in ("id", link)
    ]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({link}, {', '.join(others)}) "
            f"SELECT copy.id, {', '.join(f'model.{name}' for name in others)} "
            f"FROM documents_document copy, {table} model WHERE model.{link} = %s AND copy.id >= %s",
            [source, first],
        )


def pages(world, model):
    """By name, who asks and for what."""
    firm, plant, agency = world.tester, world.certifier, world.reviewer
    return {
        "Home, firm": (firm, "/"),
        "Home, plant": (plant, "/"),
        "Home, agency": (agency, "/"),
        "Queue": (agency, "/queue/"),
        "Queue, any status": (agency, "/queue/?status=all"),
        "Queue, common word": (agency, "/queue/?status=all&q=annual"),
        "Queue, rare word": (agency, "/queue/?status=all&q=T777X"),
        "Search, firm, no word": (firm, "/documents/"),
        "Search, firm, common word": (firm, "/documents/?q=annual"),
        "Search, firm, rare word": (firm, "/documents/?q=T777X"),
        "Search, plant": (plant, "/documents/?q=riverside"),
        "A test, firm": (firm, f"/tests/{model.document_id}/"),
        "A test, agency": (agency, model.get_absolute_url()),
    }
