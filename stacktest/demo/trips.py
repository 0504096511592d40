"""One job for three like boilers. All of it is invented."""

from datetime import timedelta

from stacktest.calc.inputs.testdata import TestData
from stacktest.demo import submissions
from stacktest.demo.examples import example
from stacktest.demo.people import People
from stacktest.equipment.models import Item
from stacktest.facilities.models import Access, Facility
from stacktest.runs.file_import import store_test
from stacktest.runs.models import Test
from stacktest.trips.clones import clone_test
from stacktest.trips.plans import write_notice, write_protocol
from stacktest.trips.selectors import documents_of
from stacktest.trips.services import trip_of

_CREW = "Tess Okafor, team leader\nNoor Haddad, analyzers\nWill Brandt, probe"


def load_boiler_job(people: People) -> None:
    """Its protocol is with the agency, its notice is drafted, and its sheets wait for the crew."""
    tester = people.tester
    facility = Facility.objects.create(
        keeper=people.certifier.organization,
        agency=people.reviewer.organization,
        name="Larkspur Paper (invented)",
        city="Larkspur",
        state="KS",
    )
    Access.objects.create(facility=facility, firm=tester.organization)
    first = store_test(_plan(), tester, facility)
    trip = trip_of(first)
    trip.name, trip.crew = "Three boilers in one trip (invented)", _CREW
    trip.save()
    cylinders = Item.objects.filter(organization=tester.organization, kind=Item.Kind.CYLINDER)
    trip.equipment.set(cylinders.exclude(name="CC-62009"))
    start = facility.today() + timedelta(45)
    dates = {"planned_start": start, "planned_end": start + timedelta(2)}
    Test.objects.filter(pk=first.pk).update(planned_start=start)
    first.refresh_from_db()
    clone_test(first, tester, names=["Boiler B", "Boiler C"])
    write_protocol(
        trip, tester, dates | {"schedule": "One boiler a day, at full load and then at low load."}, ()
    )
    for protocol in documents_of(trip, "protocol"):
        submissions.submitted(people, protocol, facility.today() - timedelta(2))
    write_notice(trip, tester, dates | {"remarks": "Runs start at 08:00 each day."}, ())


def _plan() -> TestData:
    """The example's boiler before it was sampled."""
    data = example("boiler-two-loads").model_dump(exclude_none=True)
    for run in data["runs"]:
        run |= {"sheet": {}, "process": {}}
    unit = data["unit"] | {"name": "Boiler A"}
    return TestData.model_validate(data | {"title": "Boiler A performance test", "unit": unit})
