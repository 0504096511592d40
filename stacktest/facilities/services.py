"""Removing a facility, unit or sampling location that was added by mistake and never used."""

from django.core.exceptions import PermissionDenied
from django.db import models, transaction

from stacktest.accounts.models import User
from stacktest.errors import Refusal
from stacktest.facilities.models import Facility, Location, Unit
from stacktest.history.services import record

# What people entered for a unit, and the database would delete with it.
_ENTERED = {"typed_limits": "limits", "site_changes": "site changes", "extensions": "extended deadlines"}


def require_keeper(user: User, facility: Facility) -> None:
    if facility.keeper_id != user.organization_id:
        raise PermissionDenied("Only the organization that keeps a facility can remove it.")


@transaction.atomic
def remove_facility(facility: Facility, user: User) -> None:
    require_keeper(user, facility)
    for unit in facility.units.all():
        remove_unit(unit, user)
    record(user, facility.keeper, "Removed an unused facility", facility.name)
    _delete(facility)


@transaction.atomic
def remove_unit(unit: Unit, user: User) -> None:
    unit = Unit.objects.select_for_update().get(pk=unit.pk)
    held = [title for name, title in _ENTERED.items() if getattr(unit, name).exists()]
    if any(any(entry) for entry in unit.sheets.get("records", {}).values() if isinstance(entry, list)):
        held.append("operating records")
    if held:
        raise Refusal(f"“{unit}” has {' and '.join(held)} on record, so it cannot be removed.")
    record(user, unit.facility, "Removed an unused unit", unit.name)
    _delete(unit)


@transaction.atomic
def remove_location(location: Location, user: User) -> None:
    record(user, location.unit, "Removed an unused sampling location", location.name)
    _delete(location, " Move or remove those first, or uncheck “In use” under Name and role.")


def _delete(unused: models.Model, advice: str = "") -> None:
    try:
        unused.delete()
    except models.ProtectedError:
        what = "runs, made or planned," if isinstance(unused, Location) else "tests, reports or monitor data"
        raise Refusal(f"“{unused}” has {what} on record, so it cannot be removed.{advice}") from None
