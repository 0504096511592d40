from django.http import HttpResponse

from stacktest.accounts.requests import Request
from stacktest.facilities import services
from stacktest.facilities.views.facilities import find_facility
from stacktest.facilities.views.locations import find_location
from stacktest.facilities.views.units import find_unit
from stacktest.web.pages import Link, removal_page


def remove_facility(request: Request, pk: int) -> HttpResponse:
    facility = find_facility(request, pk)
    services.require_keeper(request.user, facility)
    intro = "Its details and its units go with it. A facility with tests or other records cannot be removed."
    return removal_page(
        request, facility.crumbs, intro, lambda: services.remove_facility(facility, request.user)
    )


def remove_unit(request: Request, pk: int) -> HttpResponse:
    unit = find_unit(request, pk)
    intro = (
        "Its profile and sampling locations go with it. A unit with tests or other records cannot be removed."
    )
    return removal_page(request, unit.crumbs, intro, lambda: services.remove_unit(unit, request.user))


def remove_location(request: Request, pk: int) -> HttpResponse:
    location = find_location(request, pk)
    crumbs = [*location.unit.crumbs, Link(location.name, location.get_absolute_url())]
    intro = "Its measurements go with it. A location with runs cannot be removed."
    return removal_page(request, crumbs, intro, lambda: services.remove_location(location, request.user))
