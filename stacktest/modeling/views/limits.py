"""A limits submission's pages, and the significant changes that put limits out of date."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.documents.views import document_context, find_document, save_while_editable
from stacktest.history.services import record, save_form
from stacktest.modeling.forms import LimitsForm, SiteChangeForm
from stacktest.modeling.models import SiteChange, SludgeLimits
from stacktest.modeling.views.modeling import find_incinerator
from stacktest.web.figures import figure_response
from stacktest.web.forms import posted
from stacktest.web.pages import form_page


def add(request: Request, pk: int) -> HttpResponse:
    unit = find_incinerator(request, pk)
    new = SludgeLimits(unit=unit, organization=request.user.organization, created_by=request.user)
    title = f"{unit.name} limits on metals in the sludge, {unit.facility.today().year}"[:200]
    form = LimitsForm(*posted(request), instance=new, user=request.user, initial={"title": title})
    if not all(form.offered.values()):
        context = {"unit": unit, "crumbs": unit.crumbs, "offered": form.offered}
        return render(request, "modeling/nothing_to_join.html", context)
    if form.is_valid():
        return redirect(save_form(request.user, form))
    intro = "The limits are due 30 days after both the modeling and the test are complete."
    title = "Submit the sludge limits"
    return form_page(request, form, title, crumbs=unit.crumbs, button="Calculate the limits", intro=intro)


def edit(request: Request, pk: int) -> HttpResponse:
    limits = find_document(request, pk, SludgeLimits)
    crumbs = limits.crumbs
    form = LimitsForm(*posted(request), instance=limits, user=request.user)
    if save_while_editable(request, limits, form):
        return redirect(limits)
    return form_page(request, form, "Choose the model and the test", crumbs=crumbs)


def overview(request: Request, pk: int) -> HttpResponse:
    limits = find_document(request, pk, SludgeLimits)
    content = limits.content()
    # Changes as they stand today, since one may have been recorded after these limits were frozen.
    context = limits.copy_context(content | {"changes": limits.changes_unmet(content)})
    context["figure_url"] = reverse("modeling:limits_figure", args=[pk])
    return render(request, "modeling/limits.html", document_context(limits) | context)


def figure(request: Request, pk: int) -> HttpResponse:
    limits = find_document(request, pk, SludgeLimits)
    return figure_response(request, limits.evaluation_in(limits.content()))


def site_changes(request: Request, pk: int) -> HttpResponse:
    unit = find_incinerator(request, pk)
    form = SiteChangeForm(*posted(request), instance=SiteChange(unit=unit))
    if form.is_valid():
        save_form(request.user, form)
        return redirect(unit)
    context = {"form": form, "unit": unit, "crumbs": unit.crumbs, "changes": unit.site_changes.all()}
    return render(request, "modeling/site_changes.html", context)


@require_POST
@transaction.atomic
def remove_site_change(request: Request, pk: int) -> HttpResponse:
    change = get_object_or_404(SiteChange.objects.visible_to(request.user), pk=pk)
    record(request.user, change, "Removed", f"{change.description} ({change.get_needs_display()})")
    change.delete()
    return redirect("modeling:site_changes", change.unit_id)
