"""A job's own page, its tests, and cloning."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.facilities.views.units import find_unit
from stacktest.history.selectors import history_page
from stacktest.rendering.wording import day_span, listing
from stacktest.runs.views.tests import find_test
from stacktest.trips import clones, selectors, services
from stacktest.trips.forms import AddTestsForm, CloneTestForm, CloneUnitForm, TripForm
from stacktest.trips.models import DOCUMENT_TYPES, Trip
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page


def find_trip(request: Request, pk: int) -> Trip:
    return get_object_or_404(Trip.objects.visible_to(request.user), pk=pk)


def trip_context(trip: Trip) -> dict[str, object]:
    """What `trips/base.html` needs."""
    document_links = (
        Link(title, reverse("trips:documents", args=[trip.pk, key])) for key, title in DOCUMENT_TYPES.items()
    )
    return {
        "trip": trip,
        "crumbs": trip.facility.crumbs,
        "dates": day_span(selectors.days_of(list(trip.tests))),
        "tabs": [
            Link("Units", trip.get_absolute_url()),
            *document_links,
            Link("History", reverse("trips:history", args=[trip.pk])),
        ],
    }


def overview(request: Request, pk: int) -> HttpResponse:
    trip = find_trip(request, pk)
    context = {
        "units": [(test, test.evaluated()[1], reverse("runs:figure", args=[test.pk])) for test in trip.tests],
        "equipment": trip.tester_details().get("equipment"),
        "can_add": selectors.tests_to_add(trip, request.user).exists(),
    }
    return render(request, "trips/trip.html", trip_context(trip) | context)


def history(request: Request, pk: int) -> HttpResponse:
    trip = find_trip(request, pk)
    context = {"page": history_page(request, trip.trail), "crumbs": trip.crumbs}
    return render(request, "history/page.html", context | {"zone": trip.facility.time_zone})


def edit(request: Request, pk: int) -> HttpResponse:
    trip = find_trip(request, pk)
    crumbs, form = trip.crumbs, TripForm(*posted(request), instance=trip, user=request.user)
    if form.is_valid():
        with refusals_on(form):
            return redirect(services.save_details(request.user, form))
    intro = (
        "Each unit's report lists them, unless it has been handed over. "
        "Each run offers this equipment first, from the register under Equipment."
    )
    return form_page(request, form, "Crew and equipment", crumbs=crumbs, intro=intro)


def add_tests(request: Request, pk: int) -> HttpResponse:
    trip = find_trip(request, pk)
    form = AddTestsForm(*posted(request), trip=trip, user=request.user)
    if form.is_valid():
        with refusals_on(form):
            services.add_tests(trip, request.user, form.cleaned_data["tests"])
            return redirect(trip)
    intro = "A test that was a job of its own brings its crew and equipment along."
    return form_page(request, form, "Add tests to the job", crumbs=trip.crumbs, button="Add", intro=intro)


@require_POST
def take_out(request: Request, pk: int, test_pk: int) -> HttpResponse:
    trip = find_trip(request, pk)
    test = get_object_or_404(trip.tests, pk=test_pk)
    services.take_out(test, request.user)
    messages.success(request, f"“{test}” is now a job of its own.")
    return redirect(trip)


def clone_test(request: Request, pk: int) -> HttpResponse:
    source = find_test(request, pk)
    form = CloneTestForm(*posted(request), source=source)
    if form.is_valid():
        with refusals_on(form):
            made = clones.clone_test(source, request.user, **form.cleaned_data)
            units = listing(test.unit.name for test in made)
            messages.success(request, f"Cloned for {units}. Check the limits and stack sizes of each.")
            return redirect(services.trip_of(made[0]))
    intro = (
        "The requirements, methods, runs, permit limits, choices and confidentiality claims are copied. "
        "No reading, attachment or signature is."
    )
    return form_page(request, form, "Clone this test", crumbs=source.crumbs, button="Clone", intro=intro)


def clone_unit(request: Request, pk: int) -> HttpResponse:
    source = find_unit(request, pk)
    form = CloneUnitForm(*posted(request))
    if form.is_valid():
        with refusals_on(form, "names"):
            made = clones.clone_units(source, request.user, form.cleaned_data["names"])
            messages.success(
                request, f"Added {listing(unit.name for unit in made)}. Correct whatever differs."
            )
            return redirect(made[0] if len(made) == 1 else source.facility)
    intro = (
        "Its description, its answers under the rule, its sampling locations, and the operating limits and "
        "day counts from its permit are copied. No test or monitor data is. For a test too, clone the test."
    )
    return form_page(request, form, "Clone this unit", crumbs=source.crumbs, button="Clone", intro=intro)
