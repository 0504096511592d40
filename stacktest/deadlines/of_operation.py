"""The deadlines between tests: modelling, sludge limits and samples, periodic reports, and exceedances."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial

from stacktest.calc.dates.counting import written
from stacktest.calc.dates.exceedances import DUTIES, duty_due
from stacktest.calc.dates.intervals import next_test_due
from stacktest.calc.dates.reports import (
    initial_period_end,
    limits_due,
    missed_limit_report,
    modelling_due,
    periodic_reports,
)
from stacktest.calc.dates.sampling import next_sample_due
from stacktest.calc.rules.sludge.analyses import SludgeRecords
from stacktest.deadlines.models import Deadline
from stacktest.deadlines.of_tests import results_of
from stacktest.deadlines.owed import Owed
from stacktest.deadlines.records import Paper, Record
from stacktest.documents.models import Content
from stacktest.modeling.models import Modelling, SludgeLimits
from stacktest.monitoring.models import PeriodicReport
from stacktest.monitoring.retests import demanding_tests

Kind = Deadline.Kind
_SET_BY = {"pm_cpms": "pm", "thc": "organic_hap", "so2": "hcl"}  # monitor: the requirement that limits it


def _first_sent(
    papers: list[Paper], ready_on: date, says: Callable[[Content], bool]
) -> tuple[Paper | None, date | None]:
    """Of several that would do, with the day that it went; failing that, one in preparation."""
    dated = ((each, each.sent_on(ready_on, says)) for each in papers)
    return min(dated, key=lambda pair: pair[1] or date.max, default=(None, None))


def _covers(first: date, last: date, summary: Content) -> bool:
    start, end = map(date.fromisoformat, summary["period"])
    return start <= first and end >= last


def _is_void(paper: Paper) -> bool:
    return paper.sent is not None and any(each.voids for each in paper.sent.objections)


def sludge(record: Record) -> Iterator[Owed]:
    models = [(day, each) for each in record.of_kind(Modelling) if (day := each.day("completed_on"))]
    for day, each in models:
        due = modelling_due(record.source, day)
        yield Owed(
            Kind.MODELLING,
            f"modelling:{each.pk}",
            f"Results of “{each.title}”",
            due,
            each.url,
            each.sent_on(day),
            each,
        )
    tests = [(day, each) for day, each in record.tests_done if "metals" in each.facts["requirements"]]
    if not (models and tests):
        return
    (modelled, model), (tested, test) = max(models, key=lambda pair: pair[0]), tests[-1]
    if any(change.unmet_by(modelled.isoformat(), test.facts["days"]) for change in record.site_changes):
        return  # The count starts when the model and the test that the change calls for are both complete.

    def joins_them(summary: Content) -> bool:
        return (summary["test"], summary["modelled_on"]) == (test.pk, modelled.isoformat())

    fitting = [each for each in record.of_kind(SludgeLimits) if joins_them(each.facts) and not _is_void(each)]
    limits, met_on = _first_sent(fitting, max(modelled, tested), joins_them)
    due = limits_due(record.source, modelled, tested)
    url = limits.url if limits else record.page("modeling:add_limits", test)
    key, title = f"limits:{model.pk}:{test.pk}", "Limits on metals in the sludge"
    yield Owed(Kind.LIMITS, key, title, due, url, met_on, link=limits)


def sludge_sample(record: Record) -> Iterator[Owed]:
    """Only the next one: entering its analysis moves the deadline on. An agency does not see the records."""
    records = record.unit.sheet("records")
    if record.as_agency or not isinstance(records, SludgeRecords):
        return
    if due := next_sample_due(records, record.dates.since, record.today):
        yield Owed(Kind.SAMPLE, f"sample:{due.day}", "Sample the sludge for metals", due, record.page("unit"))


def periodic(record: Record) -> Iterator[Owed]:
    """From the unit's first sign of operating. None is asked for that predates its record here."""
    reports = record.of_kind(PeriodicReport)
    signs = [day for day, _ in record.tests_done]
    signs += [date.fromisoformat(each.facts["period"][0]) for each in reports]
    signs += filter(None, [record.dates.started_on, *(event.triggered_on for event in record.events)])
    signs += record.missed_limits
    if not signs:
        return
    began, since = min(signs), record.dates.since
    if record.source.rule == "coating" and (day := record.dates.compliance_on or record.dates.started_on):
        began = max(began, initial_period_end(day) + timedelta(1))
    regular = periodic_reports(record.source, max(began, since - timedelta(730)), record.today)
    missed = dict.fromkeys(missed_limit_report(record.source, day) for day in record.missed_limits)
    for period in (*regular, *missed):
        covers = partial(_covers, max(period.start, began), period.end)
        # What was sent stands while a correction names another period.
        fitting = [
            each for each in reports if covers(each.facts) or (each.sent and covers(each.sent.summary))
        ]
        report, met_on = _first_sent(fitting, period.end, covers)
        if report or period.due.day >= since:
            url = report.url if report else record.page("monitoring:add_report")
            key = f"periodic:{period.start}:{period.end}"
            yield Owed(Kind.PERIODIC, key, period.title, period.due, url, met_on, link=report)


def exceedances(record: Record) -> Iterator[Owed]:
    """While a repeat test is owed, further exceedances call for inspections but no more tests."""
    ended = {test.pk: day for day, test in record.tests_done}
    demanding = demanding_tests(record.events)
    for event in record.events:
        key, day = _SET_BY.get(event.parameter), event.triggered_on
        if key is None or day is None:
            continue
        retested = event.retested_on or ended.get(event.retest_id or 0)
        met = {"inspect": event.inspected_on, "notify": event.notified_on, "reset": event.limit_reset_on}
        earlier = [
            result
            for requirement in record.requirements
            if requirement.key == key
            for result in results_of(record, requirement)
            if result.ended < day
        ]
        for duty in DUTIES[key]:
            if duty.key == "inspect" or event in demanding:
                yield Owed(
                    Kind.EXCEEDANCE,
                    f"{duty.key}:{event.monitor_id}:{event.parameter}:{event.triggered_at:%Y%m%d%H%M}",
                    f"{duty.title}, after the exceedance of {written(day)}",
                    duty_due(duty, day, next_test_due(record.source, key, earlier)),
                    event.get_absolute_url(),
                    retested if duty.key == "retest" else met[duty.key],
                )
