"""Pages that move a date: a permit's or an agency's day counts, and extensions."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.rules import get_rule, rule_keys
from stacktest.deadlines import services
from stacktest.deadlines.forms import CountsForm, ExtensionForm, UnitDatesForm
from stacktest.deadlines.models import Deadline, UnitDates
from stacktest.deadlines.views.lists import crumbs
from stacktest.facilities.views.units import find_unit
from stacktest.history.services import save_form
from stacktest.protocols.models import SetDays
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page


def _find(request: Request, pk: int) -> Deadline:
    return get_object_or_404(Deadline.objects.visible_to(request.user), pk=pk)


def deadline(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    extension = services.extension_of(found)
    initial = (
        {"agreed_by": request.user.name, "agreed_on": found.today}
        if found.as_agency and not extension
        else {}
    )
    form = ExtensionForm(*posted(request), instance=services.extension_of(found), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            services.extend(found, request.user, **form.cleaned_data)
            return redirect(found)
    context = {"deadline": found, "form": form, "extension": extension, "crumbs": crumbs()}
    return render(request, "deadlines/deadline.html", context)


@require_POST
def remove_extension(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    services.extend(found, request.user)
    return redirect(found)


def unit_terms(request: Request, pk: int) -> HttpResponse:
    unit = find_unit(request, pk)
    counts = CountsForm(*posted(request), rule_key=unit.rule_key, stored=SetDays.objects.filter(unit=unit))
    dates = UnitDatesForm(
        *posted(request), instance=UnitDates.objects.filter(unit=unit).first() or UnitDates(unit=unit)
    )
    if counts.is_valid() and dates.is_valid():
        with transaction.atomic():
            save_form(request.user, dates)
            services.set_permit_days(unit, request.user, counts.counts)
        return redirect(unit)
    general = SetDays.objects.filter(
        agency__isnull=False, agency=unit.facility.agency_id, rule_key=unit.rule_key
    )
    context = {"unit": unit, "counts": counts, "dates": dates, "general": general, "crumbs": unit.crumbs}
    return render(request, "deadlines/terms.html", context)


def _require_agency(request: Request) -> None:
    if not services.sets_agency_days(request.user):
        raise PermissionDenied("Only an agency's administrator sets its day counts.")


def agency_terms(request: Request) -> HttpResponse:
    _require_agency(request)
    stored = list(SetDays.objects.filter(agency=request.user.organization_id).order_by("pk"))
    rules = [(key, get_rule(key), [row for row in stored if row.rule_key == key]) for key in rule_keys()]
    return render(request, "deadlines/agency_terms.html", {"rules": rules, "crumbs": crumbs()})


def rule_terms(request: Request, rule: str) -> HttpResponse:
    _require_agency(request)
    if rule not in rule_keys():
        raise Http404
    back = Link("Day counts", reverse("deadlines:agency_terms"))
    stored = SetDays.objects.filter(agency=request.user.organization_id, rule_key=rule)
    form = CountsForm(*posted(request), rule_key=rule, stored=stored)
    if form.is_valid():
        services.set_agency_days(request.user, rule, form.counts)
        return redirect(back.url)
    intro = "For each such unit that reports to you, unless its permit sets another. Blank: as the rule."
    return form_page(request, form, get_rule(rule).title, crumbs=[*crumbs(), back], intro=intro)
