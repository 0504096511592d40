"""Changes to limits, monitors, events and reports. Any that may alter a verdict has it judged again."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.dates.counting import hours_between
from stacktest.calc.trace.unit_text import unit_text
from stacktest.errors import Refusal
from stacktest.facilities.models import Unit
from stacktest.history.services import record, save_form
from stacktest.monitoring.forms.reports import ReportForm
from stacktest.monitoring.jobs import is_stale, judge_later, lock
from stacktest.monitoring.log import midnight, settings_of, zone_of
from stacktest.monitoring.models import Averaging, Event, Monitor, PeriodicReport
from stacktest.monitoring.readings import drop
from stacktest.runs.models import TypedLimit


@transaction.atomic
def save_and_judge(user: User, form: forms.ModelForm) -> Any:
    """For a typed limit or a monitor."""
    saved = save_form(user, form)
    if is_stale(saved.unit):
        judge_later(saved.unit, user)
    return saved


@transaction.atomic
def remove_limit(limit: TypedLimit, user: User) -> None:
    was = (
        f"{limit.get_direction_display()} {limit.value} {unit_text(limit.units)} from {limit.since:%m/%d/%Y}"
    )
    record(user, limit, "Removed", was)
    limit.delete()
    judge_later(limit.unit, user)


@transaction.atomic
def choose_settings(unit: Unit, user: User, chosen: dict[str, str], standard_time: bool) -> None:
    lock(unit)

    def described() -> list[tuple[str, str]]:
        return [("Days and blocks follow", str(zone_of(unit))), *settings_of(unit).describe()]

    before, values = described(), {"settings": chosen, "standard_time": standard_time}
    averaging, _ = Averaging.objects.update_or_create(unit=unit, defaults=values)
    for (label, old), (_, new) in zip(before, described(), strict=True):
        if old != new:
            record(user, averaging, label, old, new)
    judge_later(unit, user)


@transaction.atomic
def remove_readings(monitor: Monitor, user: User, first: date, last: date, reason: str) -> int:
    """For a file that was imported wrongly. The file itself stays."""
    unit = monitor.unit
    lock(unit)
    removed = drop(monitor, midnight(unit, first), midnight(unit, last + timedelta(1)))
    if not removed:
        raise Refusal("There are no readings on those days.")
    record(user, monitor, "Readings removed", f"{removed:,} from {first:%m/%d/%Y} to {last:%m/%d/%Y}", reason)
    judge_later(unit, user)
    return removed


@transaction.atomic
def save_times(user: User, form: forms.ModelForm) -> Event:
    """Of an event that a person entered."""
    event = save_form(user, form)
    event.hours = hours_between(event.start, event.end)
    event.save(update_fields=["hours"])
    return event


@transaction.atomic
def remove_monitor(monitor: Monitor, user: User) -> None:
    """For a column that was imported as the wrong thing, once its readings are gone."""
    lock(monitor.unit)
    if monitor.months.exists():
        raise Refusal("This monitor has readings. If they were imported wrongly, remove them first.")
    if monitor.events.exists():
        raise Refusal("Events are recorded for this monitor. Remove them first, under Events.")
    record(user, monitor, "Removed")
    monitor.delete()
    judge_later(monitor.unit, user)


@transaction.atomic
def remove_event(event: Event, user: User) -> None:
    lock(event.unit)
    if not Event.objects.filter(pk=event.pk).exclude(typed=False, stands=True).exists():
        raise Refusal("The data show this event, so it cannot be removed.")
    record(user, event, "Removed", event.description)
    event.delete()


@transaction.atomic
def save_report(user: User, form: ReportForm) -> PeriodicReport:
    report = form.instance
    if report.pk:
        report.lock_for_editing()
    before = PeriodicReport.objects.filter(pk=report.pk).values_list("statements", flat=True).first() or {}
    report.title, report.statements = form.title(), form.statements()
    save_form(user, form)
    report.save(update_fields=["title", "statements"])
    for key, said in report.statements.items():
        if said != before.get(key, ""):
            record(user, report, form.items[key].label, before.get(key, ""), said)
    return report
