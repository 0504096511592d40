from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.errors import Refusal
from stacktest.facilities.views.units import find_unit
from stacktest.jobs.views import job_response
from stacktest.monitoring import log_imports
from stacktest.monitoring.forms.logs import AnswerForm, MappingForm, UploadForm
from stacktest.monitoring.models import LogImport
from stacktest.monitoring.views.units import crumbs_of, unit_context
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import page_of

Step = LogImport.Step


def _find(request: Request, pk: int) -> LogImport:
    return get_object_or_404(LogImport.objects.visible_to(request.user), pk=pk)


def logs(request: Request, pk: int) -> HttpResponse:
    unit = find_unit(request, pk)
    form = UploadForm(*posted(request))
    if form.is_valid():
        upload = form.cleaned_data["log"]
        return redirect(log_imports.upload(unit, request.user, upload.name, upload.read()))
    listed = unit.log_imports.select_related("created_by", "job").defer("preview", "outcome")
    return render(
        request, "monitoring/logs.html", unit_context(unit) | {"form": form, "page": page_of(request, listed)}
    )


def log_import(request: Request, pk: int) -> HttpResponse:
    """Whatever step it has come to."""
    log, form = _find(request, pk), None
    if log.step == Step.MAPPING:
        return redirect("monitoring:columns", pk)
    if log.step == Step.QUESTION:
        form = AnswerForm(*posted(request), asked=log.outcome)
        if form.is_valid():
            with refusals_on(form):
                log_imports.answer(log, request.user, form.cleaned_data["key"], form.cleaned_data["answer"])
                return redirect(log)
    context = {"log": log, "form": form, "crumbs": crumbs_of(log.unit, "Logs")}
    return render(request, "monitoring/import.html", unit_context(log.unit) | context)


def columns(request: Request, pk: int) -> HttpResponse:
    log = _find(request, pk)
    if not log.preview or log.step == Step.DONE:
        return redirect(log)
    form = MappingForm(*posted(request), log=log)
    if form.is_valid():
        with refusals_on(form):
            log_imports.map_columns(
                log, request.user, form.mapping(), as_before=form.cleaned_data.get("as_before", False)
            )
            return redirect(log)
    return render(
        request, "monitoring/columns.html", {"log": log, "form": form, "crumbs": crumbs_of(log.unit, "Logs")}
    )


@require_POST
def settle(request: Request, pk: int) -> HttpResponse:
    log, choice = _find(request, pk), request.POST.get("choice")
    if choice not in ("replace", "keep"):
        raise Refusal("Choose whether to keep the stored readings or to replace them.")
    log_imports.settle_differences(log, request.user, choice == "replace", request.POST.get("shown", ""))
    return redirect(log)


@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    log = _find(request, pk)
    log_imports.discard(log, request.user)
    return redirect("monitoring:logs", log.unit_id)


def progress(request: Request, pk: int) -> HttpResponse:
    log = get_object_or_404(LogImport.objects.visible_to(request.user), pk=pk, job__isnull=False)
    return job_response(request, log.job)


def original(request: Request, pk: int) -> HttpResponseBase:
    log = _find(request, pk)
    return log.file.download(log.name)
