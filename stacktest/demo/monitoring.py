"""The example kiln's half-year after its test: logs, events, and a report that is yet to be finished."""

from datetime import date, timedelta

import pandas as pd

from stacktest.accounts.models import User
from stacktest.demo.kiln_log import LAST_DAY, kiln_log
from stacktest.facilities.models import Unit
from stacktest.jobs.models import Job
from stacktest.jobs.running import run_queued
from stacktest.monitoring import importing
from stacktest.monitoring.changes import choose_settings, save_report
from stacktest.monitoring.forms.reports import ReportForm
from stacktest.monitoring.models import Event, LogImport, PeriodicReport

PERIOD_START = date(2026, 5, 1)  # the log starts a month sooner, to fill the first 30-day averages
_TEMPERATURE = "Inlet temperature (F)"
_STATEMENTS = {
    "changes": "None.",
    "calibrations": "None. The sensors were checked on 12 June and 9 September 2026.",
    "inspections": "None. The combustion system was inspected in the June outage.",
    "plan": "None.",
    "remarks": "The plant, its monitors and all readings in this report are invented.",
}


def load_monitoring(unit: Unit, user: User) -> PeriodicReport | None:
    """The kiln's test must have been submitted."""
    if unit.facility.today() <= LAST_DAY:
        return None
    choose_settings(unit, user, {}, standard_time=True)
    log = kiln_log()
    import_log(unit, user, "invented-kiln-cems.csv", log.drop(columns=_TEMPERATURE)[::15])
    import_log(unit, user, "invented-kiln-temperature.csv", log[["Timestamp", _TEMPERATURE]])
    _write_up(unit)
    report = PeriodicReport(unit=unit, organisation=user.organisation, created_by=user, form="semiannual")
    entries = {"period_start": PERIOD_START, "period_end": LAST_DAY, "with_temperatures": True}
    form = ReportForm(entries | _STATEMENTS, instance=report)
    assert form.is_valid(), form.errors
    return save_report(user, form)


def import_log(unit: Unit, user: User, name: str, rows: pd.DataFrame) -> LogImport:
    """As a person would who accepts the guess at the columns."""
    log = importing.upload(unit, user, name, rows.to_csv(index=False).encode())
    _run_jobs()
    log.refresh_from_db()
    importing.map_columns(log, user, log.preview["guess"] | {"time_marks": "start", "clock": "standard"})
    _run_jobs()
    log.refresh_from_db()
    assert log.step == LogImport.Step.DONE, log.outcome
    return log


def _run_jobs() -> None:
    """Reading and judging, and none of the others that may be waiting."""
    while job := Job.objects.filter(status="queued", function__startswith="stacktest.monitoring.").first():
        run_queued(job)


def _write_up(unit: Unit) -> None:
    """All but the cause of the PM exceedance, which is left for whoever tries the demonstration."""
    for number, monitor in enumerate(unit.monitors.all(), 1):
        if not monitor.is_state:
            monitor.instrument, monitor.audited_on = f"Example Instruments model {number}00", date(2026, 9, 9)
            monitor.save()
    unit.events.filter(kind=Event.Kind.STARTUP).update(controls_running=True)
    unit.events.filter(kind=Event.Kind.DOWNTIME, parameter="thc").update(
        description="The analyser's flame went out.", action="The igniter was replaced."
    )
    unit.events.filter(kind=Event.Kind.EXCEEDANCE, parameter="inlet_temperature").update(
        cause="control equipment problem",
        description="A spray pump of the conditioning tower tripped.",
        action="The standby pump was started and the breaker replaced.",
        result="The temperature was back under its limit that evening.",
    )
    for event in unit.events.filter(triggered_at__isnull=False):
        event.inspected_on = event.notified_on = event.triggered_on + timedelta(1)
        event.save()
