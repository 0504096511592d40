"""A job of like boilers, made through its pages."""

from django.urls import reverse
from lxml import html

from stacktest.formats.testfile import load_test
from stacktest.runs.models import Test
from stacktest.trips.clones import clone_test
from stacktest.trips.services import add_tests, trip_of
from tests.cases import example
from tests.pages import OpenForm
from tests.world import signed_in


def boiler(world, name="Boiler 2", **changes):
    """The example's, with its readings."""
    given = example("boiler-two-loads")
    return world.test(
        load_test(given | {"title": f"{name} test", "unit": given["unit"] | {"name": name}} | changes)
    )


def sampled_job(world, *tests):
    trip = trip_of(tests[0])
    add_tests(trip, world.tester, tests)
    return trip


def planned_job(world, source="cement-kiln"):
    """Two like units that have not been sampled."""
    clones = clone_test(world.test(source), world.tester, names=["East", "West"], same_job=False)
    return trip_of(clones[0])


def opened(user, name, *arguments):
    return OpenForm(
        signed_in(user), reverse(f"trips:{name}", args=[getattr(each, "pk", each) for each in arguments])
    )


def errors(response):
    assert response.status_code == 200
    found = html.fromstring(response.text).xpath(
        "//*[contains(@class, 'alert-danger') or @class='invalid-feedback']"
    )
    return " ".join(each.text_content().strip() for each in found)


def take(user, trip, document_type, step, **entries):
    response = opened(user, "step", trip, document_type, step).send(**entries)
    assert response.status_code == 302, errors(response)


def statuses(trip):
    return [test.status for test in Test.objects.filter(trip_link__trip=trip).order_by("pk")]
