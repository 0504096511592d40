"""Small units with typed limits and logs, entered through the pages."""

from datetime import datetime, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from stacktest.facilities.models import Unit
from stacktest.jobs.models import Job
from stacktest.jobs.services import run_queued
from stacktest.monitoring.models import LogImport, PeriodicReport
from tests.world import signed_in

START = datetime(2025, 1, 1)


def url(name, *arguments):
    return reverse(f"monitoring:{name}", args=[getattr(each, "pk", each) for each in arguments])


def csv(columns, minutes=60, start=START):
    """`columns` gives each heading's cells. A row whose cells are all None is left out."""
    lines = [",".join(["Timestamp", *columns])]
    for at, cells in enumerate(zip(*columns.values(), strict=True)):
        if any(cell is not None for cell in cells):
            moment = start + timedelta(minutes=at * minutes)
            lines.append(
                ",".join([f"{moment:%Y-%m-%d %H:%M}", *("" if c is None else str(c) for c in cells)])
            )
    return "\n".join(lines).encode()


def run_monitoring_jobs():
    """Not the building of a submitted test's package, which is slow."""
    while waiting := list(Job.objects.filter(status="queued", function__startswith="stacktest.monitoring")):
        run_queued(*waiting)


class Plant:
    def __init__(self, world, rule="cement", unit=None, **profile):
        self.unit = unit or Unit.objects.create(
            facility=world.facility, name="Line 1", rule_key=rule, sheets={"profile": profile}
        )
        self.client = signed_in(world.certifier)

    def post(self, address, **entries):
        response = self.client.post(address, entries)
        assert response.status_code == 302, response.context and response.context["form"].errors
        run_monitoring_jobs()
        return response

    def limit(self, parameter, value, since="2024-01-01", source="Permit", **more):
        self.post(
            url("add_limit", self.unit), parameter=parameter, value=value, since=since, source=source, **more
        )

    def upload(self, content):
        self.post(url("logs", self.unit), log=SimpleUploadedFile("log.csv", content))
        return LogImport.objects.latest("pk")

    def load(self, content, *holds, time_marks="start", clock="standard", **more):
        """`holds` names the parameter of each column after the time."""
        log = self.upload(content)
        chosen = {f"holds_{at}": each and f"{each}@" for at, each in enumerate(holds, 1)}
        self.post(url("columns", log), holds_0="date", time_marks=time_marks, clock=clock, **chosen, **more)
        return LogImport.objects.get(pk=log.pk)

    def answer(self, log, given):
        self.post(url("import", log), key=log.outcome["key"], answer=given)
        return LogImport.objects.get(pk=log.pk)

    def settle(self, log, choice):
        self.post(url("settle", log), choice=choice, shown=log.outcome["shown"])
        return LogImport.objects.get(pk=log.pk)

    def monitor(self, parameter):
        return self.unit.monitors.get(parameter=parameter)

    def averages(self, parameter):
        """The rows on the monitor's page, oldest first."""
        return self.client.get(url("monitor", self.monitor(parameter))).context["rows"][::-1]

    def events(self, kind="exceedance"):
        return list(self.unit.events.filter(kind=kind))

    def report(self, first, last, **more):
        self.post(url("add_report", self.unit), period_start=first, period_end=last, **more)
        return PeriodicReport.objects.latest("pk")


def tables(content):
    """A report's rows, by sheet."""
    return {table["sheet"]: table["rows"] for part in content["sections"] for table in part["tables"]}
