"""An analyzer day and an audit, entered through the page's own forms. All of it is invented."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from stacktest.accounts.models import User
from stacktest.analyzers import services
from stacktest.analyzers.forms import AnalyzersForm, ChannelsForm, EntriesForm, MonitorForm
from stacktest.analyzers.logs import PROCESS
from stacktest.analyzers.models import AnalyzerDay
from stacktest.analyzers.selectors import LOGGER, MONITOR, Day, entry_name
from stacktest.analyzers.window_form import WindowsForm
from stacktest.demo.analyzer_logs import HEADINGS, as_csv, logger_file, monitor_file, picks
from stacktest.editor.services import editing
from stacktest.facilities.models import Facility, Unit
from stacktest.runs.models import Test

RECORDS = {"response_time": "40", "interference": "0.8", "span": "100"}
RECORDS |= {"line_temperature": "275", "detector_temperature": "320"}


def load_analyzer_days(facility: Facility, tester: User) -> None:
    unit = facility.units.create(name="Boiler 3", rule_key="permit", fuel="Natural gas")
    unit.locations.create(name="Stack")
    tested = facility.today() - timedelta(days=6)

    day = new_day(unit, tester, "Boiler 3: five gases from one logger file")
    with editing(day.test, tester) as sheets:
        limits = (("NOx", "0.05", "lb/MMBtu"), ("CO", "50", "ppmvd"))
        rows = [dict(zip(("pollutant", "value", "unit"), limit, strict=True)) for limit in limits]
        sheets.replace_table("limits.rows", rows, "from the permit")
    set_up(day, tester, as_csv(logger_file(tested, list(HEADINGS), 3, 60)), list(HEADINGS), 60)
    submit(WindowsForm, day, tester)

    day, tested = new_day(unit, tester, "Boiler 3: audit from two files"), tested + timedelta(days=1)
    set_up(day, tester, as_csv(logger_file(tested, ["o2", "nox"], 10, 21)), ["o2", "nox"], 21)
    submit(WindowsForm, day, tester)
    services.upload(day, tester, MONITOR, "Invented monitor export.csv", as_csv(monitor_file(tested, -60)))
    submit(MonitorForm, day, tester, offset="-60", load="92")


def new_day(unit: Unit, tester: User, title: str) -> AnalyzerDay:
    by = {"organization": tester.organization, "created_by": tester}
    test = Test.objects.create(unit=unit, title=title, credit="Invented data.", **by)
    return services.add_day(test, tester, unit.locations.all()[0])


def set_up(day: AnalyzerDay, tester: User, log: bytes, gases: Sequence[str], minutes: int) -> None:
    services.upload(day, tester, LOGGER, "Invented logger file.csv", log)
    submit(ChannelsForm, day, tester, **{entry_name(LOGGER, "Steam flow (klb/hr)"): PROCESS})
    records = {f"{gas}-{name}": text for gas in gases for name, text in RECORDS.items()}
    shared = {"minutes": str(minutes), "purged": "yes", "points_sampled": "12", "fuel": "natural_gas"}
    submit(AnalyzersForm, day, tester, **picks(gases), **records, **shared)


def submit(form_class: type[EntriesForm | WindowsForm], day: AnalyzerDay, user: User, **typed: Any) -> None:
    """As the page offers it, with these entries."""
    state = Day(day)
    offered = {field.name: field.value() for field in form_class(None, state, user)}
    form = form_class(offered | {"fingerprint": state.fingerprint} | typed, state, user)
    if not form.is_valid():
        raise ValueError(form.errors.as_text())
    form.save()
