"""The example kiln's latest calendar half-year: logs, events, and a report that is yet to be finished."""

from datetime import date, timedelta

import pandas as pd
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.demo.kiln_log import LEAD_IN, kiln_log
from stacktest.facilities.models import Unit
from stacktest.jobs.models import Job
from stacktest.jobs.services import run_queued
from stacktest.monitoring import log_imports
from stacktest.monitoring.forms.reports import ReportForm, last_period
from stacktest.monitoring.models import Event, LogImport, PeriodicReport
from stacktest.monitoring.services import choose_settings, save_report
from stacktest.runs.limits import limits_in_force

_EARLIER_LIMITS = (
    ("pm_cpms", "", "7.15"),
    ("inlet_temperature", "mill_on", "244"),
    ("inlet_temperature", "mill_off", "380"),
    ("thc", "", "23.5"),
    ("so2", "", "25"),
)
_TEMPERATURE = "Inlet temperature (F)"
_STATEMENTS = {
    "changes": "None.",
    "calibrations": "None. The sensors were checked each quarter.",
    "inspections": "None. The combustion system was inspected in the long outage.",
    "plan": "None.",
    "remarks": "The plant, its monitors and all readings in this report are invented.",
}


def report_period(today: date) -> tuple[date, date]:
    return last_period(PeriodicReport.Form.SEMIANNUAL, today)


def load_monitoring(unit: Unit, user: User) -> PeriodicReport:
    """The kiln's test must have been submitted. The limits of the one before it are entered by hand."""
    first, last = report_period(timezone.localdate())
    tested = min(limit.since for limit in limits_in_force(unit) if limit.since)
    _enter_earlier_limits(unit, min(tested - timedelta(365), first - LEAD_IN))
    choose_settings(unit, user, {}, standard_time=True)
    log = kiln_log(first - LEAD_IN, last)
    import_log(unit, user, "invented-kiln-cems.csv", log.drop(columns=_TEMPERATURE)[::15])
    import_log(unit, user, "invented-kiln-temperature.csv", log[["Timestamp", _TEMPERATURE]])
    _write_up(unit, audited_on=last - timedelta(52))
    report = PeriodicReport(unit=unit, organization=user.organization, created_by=user, form="semiannual")
    entries = {"period_start": first, "period_end": last, "with_temperatures": True}
    form = ReportForm(entries | _STATEMENTS, instance=report)
    assert form.is_valid(), form.errors
    return save_report(user, form)


def _enter_earlier_limits(unit: Unit, since: date) -> None:
    for parameter, condition, value in _EARLIER_LIMITS:
        usual = unit.rule.parameters[parameter]
        unit.typed_limits.create(
            parameter=parameter,
            title=usual.title,
            condition=condition,
            direction=usual.direction,
            value=value,
            units=usual.unit,
            window=usual.window,
            since=since,
            origin="test",
            source="The previous test (invented)",
        )


def import_log(unit: Unit, user: User, name: str, rows: pd.DataFrame) -> LogImport:
    """As a person would who accepts the guess at the columns."""
    log = log_imports.upload(unit, user, name, rows.to_csv(index=False).encode())
    _run_jobs()
    log.refresh_from_db()
    log_imports.map_columns(log, user, log.preview["guess"] | {"time_marks": "start", "clock": "standard"})
    _run_jobs()
    log.refresh_from_db()
    assert log.step == LogImport.Step.DONE, log.outcome
    return log


def _run_jobs() -> None:
    """Reading and judging, and none of the others that may be waiting."""
    while job := Job.objects.filter(status="queued", function__startswith="stacktest.monitoring.").first():
        run_queued(job)


def _write_up(unit: Unit, audited_on: date) -> None:
    """All but the cause of the PM exceedance, which is left for whoever tries the demonstration."""
    for number, monitor in enumerate(unit.monitors.all(), 1):
        if not monitor.is_state:
            monitor.instrument, monitor.audited_on = f"Example Instruments model {number}00", audited_on
            monitor.save()
    unit.events.filter(kind=Event.Kind.STARTUP).update(controls_running=True)
    unit.events.filter(kind=Event.Kind.DOWNTIME, parameter="thc").update(
        description="The analyzer's flame went out.", action="The igniter was replaced."
    )
    unit.events.filter(kind=Event.Kind.EXCEEDANCE, parameter="inlet_temperature").update(
        cause="control equipment problem",
        description="A spray pump of the conditioning tower tripped.",
        action="The standby pump was started and the breaker replaced.",
        result="The temperature was back under its limit that evening.",
    )
    for event in unit.events.filter(triggered_at__isnull=False):
        event.inspected_on = event.notified_on = event.triggered_on + timedelta(1)
        event.retested_on = event.triggered_on + timedelta(20)
        event.limit_reset_on = event.triggered_on + timedelta(30)
        event.save()
