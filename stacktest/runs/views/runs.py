"""Adding runs, and what is done to one besides typing in it."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.engine.evaluate import evaluate_location
from stacktest.calc.reference.conditions import condition_label
from stacktest.calc.rules.base import Site
from stacktest.runs import plans, services
from stacktest.runs.forms import ConditionForm, MoveForm, RowsForm, SeriesForm, VoidRunForm
from stacktest.runs.models import Run, Test
from stacktest.runs.plans import add_runs, locations_at
from stacktest.runs.views.tests import find_test
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page


def find_run(request: Request, pk: int, key: str) -> Run:
    """With no more than each save of a cell needs."""
    test = get_object_or_404(Test.objects.visible_to(request.user).select_related("unit"), pk=pk)
    return get_object_or_404(test.runs.select_related("location"), key=key)


def run_crumbs(run: Run) -> list[Link]:
    return [*run.test.crumbs, Link(str(run), run.get_absolute_url())]


def add_series(request: Request, pk: int) -> HttpResponse:
    test = find_test(request, pk)
    form = SeriesForm(*posted(request), test=test, initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            if "location" not in form.fields:
                form.cleaned_data["location"] = locations_at(test.unit, Site(), request.user)[0]
            add_runs(test, request.user, **form.cleaned_data)
            return redirect(test)
    intro = "Add one set of runs for each method, location and operating condition."
    return form_page(request, form, "Add runs", crumbs=test.crumbs, button="Add the runs", intro=intro)


@require_POST
def add_another(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    add_runs(run.test, request.user, 1, **run.series_fields)
    return redirect(run.test)


@require_POST
def add_whole_run(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    plans.add_whole_run(run.test, request.user, run.condition)
    return redirect(run.test)


def repeat_condition(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    form = ConditionForm(*posted(request), test=run.test)
    if form.is_valid():
        with refusals_on(form):
            plans.repeat_condition(run.test, request.user, run.condition, form.cleaned_data["condition"])
            return redirect(run.test)
    intro = f"Adds empty runs like those under “{condition_label(run.condition)}”."
    return form_page(
        request,
        form,
        "Repeat under another condition",
        crumbs=run.test.crumbs,
        button="Add the runs",
        intro=intro,
    )


@require_POST
def remove(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    services.remove(run, request.user)
    return redirect(run.test)


@require_POST
def remove_series(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    services.remove_series(run, request.user)
    return redirect(run.test)


def void_run(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    form = VoidRunForm(*posted(request), initial={"reason": run.void_reason})
    if form.is_valid():
        with refusals_on(form):
            services.void_run(run, request.user, form.cleaned_data["reason"])
            return redirect(run.test)
    intro = "The run leaves the averages. It stays on the record and in the report, with your reason."
    return form_page(request, form, "Void this run", crumbs=run_crumbs(run), button="Void run", intro=intro)


@require_POST
def take_back(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    services.void_run(run, request.user, "")
    return redirect(run)


def move(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    crumbs = run_crumbs(run)
    form = MoveForm(*posted(request), run=run)
    if form.is_valid():
        with refusals_on(form):
            services.move(run, request.user, **form.cleaned_data)
            return redirect(run.test)
    intro = "Its entries go with it, and it takes the place of an empty run of that number."
    return form_page(request, form, "Move this run", crumbs=crumbs, button="Move", intro=intro)


def lay_out_rows(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    layout = evaluate_location(run.test.data([run]), run.location.name).layouts[run.location.name]
    initial = {"ports": layout.ports or None, "points": layout.points_per_port or None}
    form = RowsForm(*posted(request), initial=initial)
    if form.is_valid():
        minutes = form.cleaned_data.pop("minutes")
        with refusals_on(form):
            services.lay_out_rows(
                run, request.user, **form.cleaned_data, minutes=f"{minutes:f}" if minutes else ""
            )
            return redirect(f"{run.get_absolute_url()}#cell=sheet.readings.0.point")
    intro = "Ports and points start from the sampling location. Single rows can be added or deleted later."
    return form_page(request, form, "Lay out the rows", crumbs=run_crumbs(run), button="Lay out", intro=intro)
