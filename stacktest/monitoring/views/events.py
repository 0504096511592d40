from datetime import datetime, tzinfo

import pandas as pd
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.dates.retests import demanding_tests
from stacktest.calc.sheets.values import as_text
from stacktest.calc.trace.unit_text import unit_text
from stacktest.facilities.views.units import find_unit
from stacktest.history.services import save_form
from stacktest.monitoring import services
from stacktest.monitoring.forms.events import EventForm, NewEventForm
from stacktest.monitoring.log import zone_of
from stacktest.monitoring.models import Averages, Event
from stacktest.monitoring.series import Series
from stacktest.monitoring.views.monitors import records
from stacktest.monitoring.views.units import crumbs_of, unit_context
from stacktest.web.downloads import Columns, exported
from stacktest.web.forms import posted
from stacktest.web.pages import Link, form_page, page_of

Kind = Event.Kind
_LISTS = {
    "Exceedances and deviations": (Kind.EXCEEDANCE, Kind.DEVIATION),
    "Monitor downtime": (Kind.DOWNTIME,),
    "Startup log": (Kind.STARTUP, Kind.SHUTDOWN),
}
_AVERAGES_LISTED = 60


def _find(request: Request, pk: int) -> Event:
    return get_object_or_404(Event.objects.visible_to(request.user).select_related("monitor"), pk=pk)


def _exceeded(event: Event) -> pd.DataFrame | None:
    stored = Averages.objects.filter(monitor=event.monitor_id, window=event.window).first()
    if event.kind != Kind.EXCEEDANCE or not event.stands or stored is None:
        return None
    return Series.load(stored).exceeded_in(event)


def _columns(zone: tzinfo) -> Columns:
    def local(moment: datetime) -> str:
        return f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}"

    return {
        "Event": "title",
        "Start": lambda event: local(event.start),
        "End": lambda event: local(event.end),
        "Hours": lambda event: None if event.from_records else event.hours,
        "Worst average": "worst",
        "Limit": "limit",
        "Units": lambda event: unit_text(event.units),
        "Cause category": "settled_cause",
        "What happened": "description",
        "Corrective action": "action",
        "HAP controls running": lambda event: as_text(event.controls_running),
        "No longer in the data": lambda event: as_text(not event.stands),
    }


def events(request: Request, pk: int) -> HttpResponse | FileResponse:
    unit, asked = find_unit(request, pk), request.GET.get("kind")
    title = next((title for title, kinds in _LISTS.items() if asked in kinds), next(iter(_LISTS)))
    listed = unit.events.filter(kind__in=_LISTS[title]).select_related("monitor").reverse()
    if "open" in request.GET:
        listed = [event for event in listed if event.stands and event.needs]  # type: ignore[assignment]
    if file := exported(request, title, listed, _columns(zone_of(unit))):
        return file
    lists = [(name, kinds[0]) for name, kinds in _LISTS.items()]
    context = {"page": page_of(request, listed), "title": title, "lists": lists}
    return render(request, "monitoring/events.html", unit_context(unit) | context)


def event(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    form = EventForm(*posted(request), user=request.user, instance=_find(request, pk))
    if form.is_valid():
        save_form(request.user, form)
        messages.success(request, "Saved.")
        return redirect(found)
    exceeded = _exceeded(found)
    triggered = found.unit.events.filter(monitor=found.monitor_id, triggered_at__isnull=False)
    context = {
        "event": found,
        "form": form,
        "crumbs": crumbs_of(found.unit, "Events"),
        "rows": [] if exceeded is None else records(exceeded.head(_AVERAGES_LISTED)),
        "demands_test": found in demanding_tests(triggered, found.unit.rule.parameters),
    }
    return render(request, "monitoring/event.html", unit_context(found.unit) | context)


def worst_hours(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    exceeded = _exceeded(found)
    if exceeded is None or exceeded.empty:
        return redirect(found)
    worst = records(exceeded.nlargest(1, "percent_beyond"))[0]
    return redirect(
        reverse("monitoring:hours", args=[found.monitor_id, worst["ending"]], query={"window": found.window})
    )


def add_event(request: Request, pk: int) -> HttpResponse:
    unit = find_unit(request, pk)
    with timezone.override(zone := zone_of(unit)):
        form = NewEventForm(*posted(request), instance=Event(unit=unit, typed=True))
        if form.is_valid():
            return redirect(save_form(request.user, form))
        intro = (
            f"For what the logs do not show, such as an open bypass. Times are {zone}. "
            "A startup entered here is reported, but its hours stay in the averages."
        )
        return form_page(
            request, form, "Enter an event", crumbs=crumbs_of(unit, "Events"), button="Continue", intro=intro
        )


def edit_times(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    if not found.typed:
        messages.warning(request, "This event's times come from the data. Correct those to change them.")
        return redirect(found)
    crumbs = [*crumbs_of(found.unit, "Events"), Link(found.title, found.get_absolute_url())]
    with timezone.override(zone := zone_of(found.unit)):
        form = NewEventForm(*posted(request), instance=found)
        if form.is_valid():
            return redirect(services.save_times(request.user, form))
        return form_page(request, form, "Edit the times", crumbs=crumbs, intro=f"Times are {zone}.")


@require_POST
def remove_event(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    services.remove_event(found, request.user)
    return redirect("monitoring:events", found.unit_id)
