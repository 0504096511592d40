from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from stacktest.accounts.requests import Request
from stacktest.documents.objections import worst
from stacktest.documents.views import document_context, find_document
from stacktest.facilities.views.units import find_unit
from stacktest.monitoring.forms.reports import ReportForm, last_period
from stacktest.monitoring.jobs import is_stale
from stacktest.monitoring.models import PeriodicReport
from stacktest.monitoring.services import save_report
from stacktest.monitoring.views.units import crumbs_of
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import form_page


def _saved(request: Request, form: ReportForm) -> HttpResponse:
    saved = save_report(request.user, form)
    for text in saved.overlaps():
        messages.warning(request, f"{text} To change what was reported, correct that one instead.")
    return redirect(saved)


def add_report(request: Request, pk: int) -> HttpResponse:
    unit, user = find_unit(request, pk), request.user
    new = PeriodicReport(unit=unit, organization=user.organization, created_by=user)
    new.form = unit.rule.report.form
    new.period_start, new.period_end = last_period(new.form, unit.facility.today())
    form = ReportForm(*posted(request), instance=new)
    if form.is_valid():
        return _saved(request, form)
    return form_page(request, form, new.get_form_display(), crumbs=crumbs_of(unit), button="Start the report")


def report(request: Request, pk: int) -> HttpResponse:
    found = find_document(request, pk, PeriodicReport)
    context = found.copy_context(found.content()) | {"gaps": found.gaps() if found.is_editable else []}
    if found.latest and not found.is_editable:
        context["headline_now"] = _worse_now(found, found.latest.outcome)
        context["overtaken"] = bool(found.latest.objections or context["headline_now"])
    return render(request, "monitoring/report.html", document_context(found) | context)


def _worse_now(found: PeriodicReport, reported: str) -> str:
    """What a frozen report would say today, if that is worse. Only the plant's side sees its records."""
    if reported == "exceeds" or is_stale(found.unit):
        return ""
    now = found.freeze()
    return now["headline"] if worst(reported, now["outcome"]) != reported else ""


def edit_report(request: Request, pk: int) -> HttpResponse:
    found = find_document(request, pk, PeriodicReport)
    form = ReportForm(*posted(request), instance=found)
    if form.is_valid():
        with refusals_on(form):
            return _saved(request, form)
    return render(request, "monitoring/edit_report.html", document_context(found) | {"form": form})
