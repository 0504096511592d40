from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from stacktest.accounts.requests import Request
from stacktest.analyzers import services, sheets
from stacktest.analyzers.cells import Value
from stacktest.analyzers.chart import chart
from stacktest.analyzers.forms import AnalyzersForm, ChannelsForm, MonitorForm, UploadForm
from stacktest.analyzers.models import AnalyzerDay, Filled, LogFile
from stacktest.analyzers.selectors import LOGGER, MONITOR, Day
from stacktest.analyzers.tables import chain_rows, rows_url
from stacktest.analyzers.window_form import WindowsForm
from stacktest.calc.analyzer_day.accuracy import audit_steps
from stacktest.calc.analyzer_day.gases import GASES
from stacktest.calc.analyzer_day.series import DAY, RESPONSE_DIGITS, datetime_of
from stacktest.calc.rules.base import Site
from stacktest.errors import Refusal
from stacktest.runs.links import Links
from stacktest.runs.plans import locations_at
from stacktest.runs.views.tests import find_test
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page, page_of


def _find(request: Request, pk: int, day: int) -> AnalyzerDay:
    return get_object_or_404(find_test(request, pk).analyzer_days.select_related("location"), pk=day)


def add_day(request: Request, pk: int) -> HttpResponse:
    """Asks where only if the unit has several locations."""
    test, form = find_test(request, pk), forms.Form(*posted(request))
    locations = test.unit.locations.filter(in_use=True)
    if len(locations) > 1:
        form.fields["location"] = forms.ModelChoiceField(locations, label="Where the analyzers sample")
    if form.is_valid():
        test.refuse_unless_editable()
        location = form.cleaned_data.get("location") or locations.first()
        location = location or locations_at(test.unit, Site(), request.user)[0]
        return redirect(services.add_day(test, request.user, location))
    return form_page(request, form, "Add an analyzer day", crumbs=test.crumbs, button="Add the day")


def analyzer_day(request: Request, pk: int, day: int) -> HttpResponse:
    record = _find(request, pk, day)
    state, action = Day(record), request.POST.get("action", "")
    if request.method == "POST":
        record.test.refuse_unless_editable()
    offered: dict[str, Any] = {
        "channels": LOGGER in state.logs and ChannelsForm,
        "analyzers": state.headings and AnalyzersForm,
        "windows": state.cylinders and WindowsForm,
        "monitor": state.cylinders and MONITOR in state.logs and MonitorForm,
    }
    page_forms = {
        name: form_class(request.POST if name == action else None, state, request.user)
        for name, form_class in offered.items()
        if form_class
    }
    if form := page_forms.get(action):
        if form.is_valid():
            with refusals_on(form):
                # A copy is changed, so that after a refusal the page still shows what is stored.
                form.day = Day(_find(request, pk, day))
                form.save()
                return redirect(record)
            form.day = state
    elif request.method == "POST":
        try:
            return _act(request, record, action)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(record)
    return render(request, "analyzers/day.html", _context(state) | {"forms": page_forms, "posted": form})


def _act(request: Request, day: AnalyzerDay, action: str) -> HttpResponse:
    user, data, role = request.user, request.POST, request.POST.get("role", "")
    numbers = {
        name: int(str(text)) for name, text in data.items() if str(text).isdecimal() and len(text) < 10
    }
    if action == "upload" and role in LogFile.Role:
        form = UploadForm(data, request.FILES)
        if not form.is_valid():
            raise Refusal(str(form.errors["upload"][0]))
        services.upload(day, user, role, form.cleaned_data["upload"].name, form.cleaned_data["upload"].read())
    elif action == "answer":
        key, reply = (data.get(name, "").replace("\x00", "")[:200] for name in ("key", "reply"))
        services.answer(day, user, key, reply)
    elif action == "remove_files" and role in LogFile.Role:
        services.remove_files(day, user, role)
    elif action == "remove":
        services.remove_day(day, user)
        return redirect(day.test)
    elif action == "replace" and "sheet" in numbers:
        services.replace_typed(day, user, numbers["sheet"])
    elif action in ("reject", "take_back") and {"sheet", "run"} <= numbers.keys():
        audit = get_object_or_404(day.test.runs, pk=numbers["sheet"], method=sheets.AUDIT)
        services.reject(audit, user, numbers["run"], action == "reject")
        return redirect(f"{day.get_absolute_url()}#audit-{audit.key}")
    else:
        raise Refusal("This day has changed since you opened the page. Nothing was saved.")
    return redirect(day)


def _context(day: Day) -> dict[str, Any]:
    test, filled = day.test, list(day.record.filled.select_related("run__location", "window").order_by("pk"))
    waiting = next((each for each in day.files if not each.accepted), None)
    context = {
        "day": day,
        "crumbs": test.crumbs,
        "editable": test.is_editable,
        "files": {role: day.accepted_files(role) for role in (LOGGER, MONITOR)},
        "question": waiting and services.question_about(day, waiting),
        "chart": LOGGER in day.logs and chart(day),
        "findings": day.findings(),
        "symbols": [GASES[gas].symbol for gas in day.cylinders],
        "chain": chain_rows(day),
        "kept": [(each, found) for each in filled if (found := sheets.differences(each))],
    }
    return context | (_results(day, filled) if filled else {})


def _results(day: Day, filled: list[Filled]) -> dict[str, Any]:
    data, evaluation = day.test.evaluated()
    runs = {each.run.key: each for each in filled if each.run}
    audited = {key: each for key, each in runs.items() if each.run and each.run.method == sheets.AUDIT}
    steps = audit_steps(data) if audited else {}
    audits = []
    for key, each in audited.items():
        values = (value for value in map(Value.load, each.values) if value.source)
        urls = {int(value.cell.row): rows_url(day.record, value.source) for value in values if value.source}
        verdicts = [verdict for verdict in evaluation.verdicts if verdict.scope.run == key]
        audits.append({"sheet": each.run, "steps": steps.get(key, []), "urls": urls, "verdicts": verdicts})
    # One calibration serves every run, so a fault in it is listed once.
    own = [check for check in evaluation.problems if check.scope.run in runs]
    problems = list({(check.title, check.observed): check for check in reversed(own)}.values())[::-1]
    to_do = [
        name for name, checks in evaluation.to_do.items() if any(check.scope.run in runs for check in checks)
    ]
    return {
        "evaluation": evaluation,
        "sheet_count": len(runs),
        "audits": audits,
        "problems": problems,
        "to_do": to_do,
        "check_urls": Links(day.test).checks(problems),
        "figure_url": reverse("runs:figure", args=[day.test.pk]),
    }


def log_rows(request: Request, pk: int, day: int) -> HttpResponse:
    """The rows behind one value."""
    record, query = _find(request, pk, day), request.GET
    log, heading, start, end = Day(record).logs.get(query.get("file", "")), query.get("column", ""), 0, 0
    with suppress(ValueError):
        start, end = int(query.get("start", "")), int(query.get("end", ""))
    if not (log and heading in log.channels and 0 < start < end <= start + DAY < 2**33):
        raise Http404
    series = log.channels[heading]
    page = page_of(request, series.positions(start, end).tolist())
    rows = [
        (
            log.files[at],
            log.rows[at],
            datetime_of(log.times[at]),
            f"{series.values[at]:.12g}",
            series.calibrating[at],
        )
        for at in page
    ]
    context = {
        "title": f"{heading}, {datetime_of(start):%m/%d/%Y %H:%M:%S} to {datetime_of(end):%H:%M:%S}",
        "crumbs": [*record.test.crumbs, Link(str(record), record.get_absolute_url())],
        "average": series.average(start, end, RESPONSE_DIGITS),
        "page": page,
        "rows": rows,
    }
    return render(request, "analyzers/rows.html", context)
