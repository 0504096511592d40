"""Stores a test that came as a file."""

from zoneinfo import available_timezones

from django.db import models, transaction

from stacktest.accounts.models import Organization, User
from stacktest.calc.inputs.parties import Contact, Firm
from stacktest.calc.inputs.testdata import TestData
from stacktest.editor.models import stored
from stacktest.facilities import selectors
from stacktest.facilities.models import Facility, Location, Unit
from stacktest.history.services import record
from stacktest.runs.models import Run, Statement, Test


@transaction.atomic
def store_test(data: TestData, user: User, facility: Facility | None = None) -> Test:
    """As a draft. With no facility given, it goes to the user's own of that name and city, or a new one."""
    unit = _unit_for(data, user, facility or _facility_for(data, user))
    locations = {location.name: location for location in unit.locations.all()}
    for place in (place for place in data.locations if place.name not in locations):
        locations[place.name] = Location.objects.create(
            unit=unit,
            name=place.name,
            role=place.role,
            stream=place.stream[:40],
            sheets={"sheet": stored(place.sheet)},
        )
    test = Test.objects.create(
        unit=unit,
        organization=user.organization,
        created_by=user,
        title=data.title[:200] or "Imported test",
        purpose=data.purpose,
        planned_start=data.planned_start,
        requirements=list(data.requirements),
        narratives=data.narratives,
        confidential=list(data.confidential),
        credit=data.credit,
        entered_in=data.entered_in,
        named_tester=data.tester.model_dump() if data.tester != Firm() or data.credit else None,
        sheets={name: stored(getattr(data, name)) for name in ("inputs", "limits", "choices")},
    )
    Statement.objects.bulk_create(Statement(test=test, **each.model_dump()) for each in data.statements)
    Run.objects.bulk_create(
        Run(
            **run.model_dump(
                include={"method", "series", "condition", "number", "void_reason"}, by_alias=False
            ),
            test=test,
            key=run.id,
            location=locations[run.location],
            sheets={"sheet": stored(run.sheet), "process": stored(run.process)},
        )
        for run in data.runs
    )
    record(user, test, "Created from a file")
    return test


def _fitted(model: type[models.Model], values: dict[str, str]) -> dict[str, str]:
    return {
        name: text[: getattr(model._meta.get_field(name), "max_length", None)]
        for name, text in values.items()
    }


def _facility_for(data: TestData, user: User) -> Facility:
    given, keeper = data.facility, user.organization
    values = {name: getattr(given, name) for name in selectors.FACILITY_FIELDS}
    values |= {f"official_{name}": getattr(given.official, name) for name in Contact.model_fields}
    values |= {"name": given.name or "Unnamed facility", "agency_name": given.agency}
    if given.time_zone not in available_timezones():
        values["time_zone"] = "UTC"
    values = _fitted(Facility, values)
    facility = keeper.facilities.filter(name=values["name"], city=values["city"]).first()
    if facility is None:
        agency = keeper if keeper.kind == Organization.Kind.AGENCY else None
        facility = keeper.facilities.create(**values, agency=agency)
        record(user, facility, "Created from a file")
    return facility


def _unit_for(data: TestData, user: User, facility: Facility) -> Unit:
    """A unit already on record is used only if the test's results would be the same there."""
    values = _fitted(Unit, {name: getattr(data.unit, name) for name in selectors.UNIT_FIELDS})
    values["name"] = values["name"] or "Unnamed unit"
    given = {place.name: place.model_dump() for place in data.locations}
    for unit in facility.units.filter(name=values["name"], rule_key=data.rule):
        own = {place.name: selectors.location_details(place).model_dump() for place in unit.locations.all()}
        alike = all(given.get(name, None if data.requirements else own[name]) == own[name] for name in own)
        if alike and unit.sheet("profile").model_dump() == data.profile.model_dump():
            return unit
    unit = facility.units.create(
        **values,
        rule_key=data.rule,
        control_devices="\n".join(data.unit.control_devices),
        sheets={"profile": stored(data.profile)},
    )
    record(user, unit, "Created from a file")
    return unit
