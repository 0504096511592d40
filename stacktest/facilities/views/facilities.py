from django.db.models import Count, Q
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from stacktest.accounts.models import Organization
from stacktest.accounts.requests import Request
from stacktest.facilities.access import overview
from stacktest.facilities.forms import FacilityForm
from stacktest.facilities.models import Access, Facility
from stacktest.history.selectors import history_page
from stacktest.history.services import save_form
from stacktest.web.downloads import Columns, exported
from stacktest.web.forms import posted
from stacktest.web.pages import Link, form_page, page_of, search_words, searched

_COLUMNS: Columns = {
    "Facility": "name",
    "Owner or operator": "owner",
    "Street": "street",
    "City": "city",
    "County": "county",
    "State": "state",
    "ZIP code": "postal_code",
    "FRS ID": "frs_id",
    "Permit": "permit",
    "Agency": "agency_title",
    "Units": "unit_count",
}


def find_facility(request: Request, pk: int) -> Facility:
    return get_object_or_404(Facility.objects.visible_to(request.user), pk=pk)


def facility_list(request: Request) -> HttpResponse | FileResponse:
    facilities = Facility.objects.visible_to(request.user).select_related("agency")
    words = searched(request)
    for word in search_words(words):
        facilities = facilities.filter(Q(name__icontains=word) | Q(city__icontains=word) | Q(frs_id=word))
    listed = facilities.annotate(unit_count=Count("units")).order_by("name", "pk")
    if file := exported(request, "Facilities", listed, _COLUMNS):
        return file
    return render(request, "facilities/list.html", {"page": page_of(request, listed), "words": words})


def facility(request: Request, pk: int) -> HttpResponse:
    found = find_facility(request, pk)
    return render(request, "facilities/facility.html", {"facility": found, **overview(request.user, found)})


def add_facility(request: Request) -> HttpResponse:
    keeper = request.user.organization
    new = Facility(
        keeper=keeper,
        owner=keeper.name if keeper.kind == Organization.Kind.PLANT else "",
        agency=keeper if keeper.kind == Organization.Kind.AGENCY else None,
    )
    form = FacilityForm(*posted(request), instance=new)
    if form.is_valid():
        return redirect(save_form(request.user, form))
    crumbs = [Link("Facilities", reverse("facilities:list"))]
    return form_page(request, form, "Add a facility", crumbs=crumbs, button="Add the facility")


def edit_facility(request: Request, pk: int) -> HttpResponse:
    found = find_facility(request, pk)
    crumbs = found.crumbs
    form = FacilityForm(*posted(request), instance=found)
    if found.keeper_id != request.user.organization_id and found.agency_id:
        form.fields["agency"].disabled = True
        form.fields["agency"].help_text = "Only the plant can send its submissions to another agency."
    if form.is_valid():
        return redirect(save_form(request.user, form))
    return form_page(request, form, "Edit the facility", crumbs=crumbs)


def facility_history(request: Request, pk: int) -> HttpResponse:
    found = find_facility(request, pk)
    keeps = found.keeper_id == request.user.organization_id
    trails = [found.trail, Access(facility=found).trail] if keeps else [found.trail]
    page = history_page(request, *trails)
    return render(
        request, "history/page.html", {"page": page, "crumbs": found.crumbs, "zone": found.time_zone}
    )
