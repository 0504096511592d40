"""What was added by mistake can be removed; what has records stays."""

from django.urls import reverse

from stacktest.facilities.models import Facility, Location, Unit
from stacktest.history.models import Change
from tests.world import signed_in


def remove(user, name, record):
    return signed_in(user).post(reverse(f"facilities:{name}", args=[record.pk]), follow=True)


def test_unused_records_are_removed_and_the_history_says_so(world, django_capture_on_commit_callbacks):
    first, second = (world.facility.units.create(name=name, rule_key="cement") for name in ("Kiln", "Twin"))
    places = [unit.locations.create(name="Stack") for unit in (first, second)]
    with django_capture_on_commit_callbacks(execute=True):
        assert "“Stack” is removed" in remove(world.tester, "remove_location", places[0]).text
        assert list(Location.objects.all()) == places[1:]
        remove(world.tester, "remove_unit", second)
        assert list(Unit.objects.all()) == [first]
        assert remove(world.certifier, "remove", world.facility).status_code == 200
    assert not Facility.objects.exists()
    removed = Change.objects.filter(what__startswith="Removed an unused").order_by("pk")
    assert [each.old for each in removed] == ["Stack", "Twin", "Kiln", "Riverside works"]


def test_what_has_records_stays_whole(world):
    spare, unit = world.facility.units.create(name="A spare"), world.test().unit
    records = {"records": {"analyses": [{"lead": "50"}]}}
    analyzed = world.facility.units.create(name="Z", rule_key="sludge", sheets=records)
    for name, record in (
        ("remove_location", unit.locations.get()),
        ("remove_unit", unit),
        ("remove_unit", analyzed),
        ("remove", world.facility),
    ):
        assert "on record, so it cannot be removed" in remove(world.certifier, name, record).text
    assert set(Unit.objects.all()) == {spare, unit, analyzed}
