"""Which tests a job holds, and its crew and equipment."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db import transaction

from stacktest.accounts.models import User
from stacktest.errors import Refusal
from stacktest.history.services import record, save_form
from stacktest.runs.models import Test
from stacktest.trips.models import Trip, TripTest


def start_trip_for_new_test(instance: Test, created: bool, raw: bool = False, **_: Any) -> None:
    """However a test arrives, it starts as a job of one."""
    if created and not raw:
        crew = "\n".join((instance.named_tester or {}).get("crew", ()))
        trip = Trip.objects.create(
            facility_id=instance.unit.facility_id, organization_id=instance.organization_id, crew=crew
        )
        TripTest.objects.create(trip_id=trip.pk, test_id=instance.pk)


def remove_empty_trip(instance: TripTest, **_: Any) -> None:
    Trip.objects.filter(pk=instance.trip_id, links=None).delete()


def trip_of(test: Test) -> Trip:
    return Trip.objects.get(links__test=test)


def lock(trip: Trip) -> None:
    """Within a transaction: wait for others who are changing the job, and read it afresh."""
    try:
        trip.refresh_from_db(from_queryset=Trip.objects.select_for_update())
    except Trip.DoesNotExist:
        raise Refusal("This job's tests have since been moved or discarded.") from None


@transaction.atomic
def save_details(user: User, form: forms.ModelForm) -> Trip:
    trip: Trip = form.instance
    lock(Trip(pk=trip.pk))
    before = _equipment_names(trip)
    save_form(user, form)
    if before != (after := _equipment_names(trip)):
        record(user, trip, "Equipment", before, after)
    return trip


def _equipment_names(trip: Trip) -> str:
    return ", ".join(map(str, trip.equipment.all()))


@transaction.atomic
def add_tests(trip: Trip, user: User, tests: Iterable[Test]) -> None:
    """A test that was a job of its own brings its crew and equipment along."""
    lock(trip)
    for test in tests:
        if (test.unit.facility_id, test.organization_id) != (trip.facility_id, trip.organization_id):
            raise Refusal(f"“{test}” is at another facility, or is another organization's work.")
        former = trip_of(test)
        if former == trip:
            continue
        lock(former)
        if former.links.count() == 1:
            _take_details(trip, former)
        _move(test, user, former, trip)


@transaction.atomic
def take_out(test: Test, user: User) -> None:
    """It becomes a job of one, and its report keeps the crew and equipment."""
    former = trip_of(test)
    lock(former)
    if former.links.exclude(test=test).exists():
        trip = Trip.objects.create(facility=former.facility, organization=former.organization)
        _take_details(trip, former)
        _move(test, user, former, trip)


def _take_details(trip: Trip, source: Trip) -> None:
    trip.crew = "\n".join(dict.fromkeys([*trip.crew_members, *source.crew_members]))
    trip.save(update_fields=["crew"])
    trip.equipment.add(*source.equipment.all())


def _move(test: Test, user: User, former: Trip, trip: Trip) -> None:
    was = str(former)
    record(user, former, "Test taken out", old=test.title)
    TripTest.objects.filter(test=test).update(trip=trip)
    test.refresh_from_db()
    record(user, trip, "Test added", new=test.title)
    record(user, test, "Job", was, str(trip))
    Trip.objects.filter(pk=former.pk, links=None).delete()
