"""Example tests at each step of their way: approved, returned, in the queue and with the certifier."""

from datetime import date, timedelta

from django.utils import timezone

from stacktest.demo import submissions
from stacktest.demo.people import People
from stacktest.history.services import record
from stacktest.monitoring.models import PeriodicReport
from stacktest.reports.jobs import build_for
from stacktest.review import remarks
from stacktest.review.results import SubmissionResults
from stacktest.runs.models import Test

_APPROVED = ("cement-kiln", "combustor-plant", "coating-line", "sludge-incinerator")


def load_reviews(people: People, tests: dict[str, Test]) -> None:
    for name in _APPROVED:
        submissions.approved(people, tests[name], _report_day(tests[name]))
    _return(people, tests["battery-shared-baghouse"])
    _resubmit(people, tests["battery-plant"])
    build_for(submissions.handed_over(people, tests["battery-lead-oxide"], note="Ready for your signature."))


def load_periodic_review(people: People, report: PeriodicReport) -> None:
    """A report that would be late by now was sent in time and returned, so it is still there to finish."""
    sent_on = report.period_end + timedelta(45)
    if sent_on < timezone.localdate():
        submission = submissions.submitted(people, report, sent_on)
        submissions.answer(people, submission, "deficient", "Give the cause of the PM exceedance.")


def _report_day(test: Test) -> date:
    return test.data().days[-1] + timedelta(25 if test.unit.rule.part == "503" else 40)


def _return(people: People, test: Test) -> None:
    submission = submissions.submitted(people, test, _report_day(test))
    run = SubmissionResults(submission).data.runs[1]
    remarks.comment(submission, people.reviewer, "Attach the field sheet with this run's leak check.", run.id)
    submissions.answer(
        people, submission, "deficient", "The field sheets and the laboratory's report are missing."
    )


def _resubmit(people: People, test: Test) -> None:
    """The first revision has a slip in one entry, which the second fixes."""
    run = test.runs.filter(method="12")[0]
    right, wrong = run.sheets["sheet"]["barometric"], "27.85"
    run.sheets["sheet"]["barometric"] = wrong
    run.save()
    first = submissions.submitted(people, test, _report_day(test))
    figures = SubmissionResults(first).submitted.figures.values()
    slip = next(each for each in figures if each.source == (f"run:{run.key}", "sheet.barometric"))
    remarks.comment(first, people.reviewer, "This is far from that day's other runs.", figure=slip.id)
    submissions.answer(people, first, "deficient", "Check one barometric pressure against the field sheet.")
    run.sheets["sheet"]["barometric"] = right
    run.save()
    record(people.tester, run, "Barometric pressure", wrong, right, timezone.now() - timedelta(11))
    note = "The barometric pressure was mistyped, and now follows the field sheet."
    submissions.submitted(people, test, timezone.localdate() - timedelta(9), note)
