"""When notices, tests and reports are due."""

from collections.abc import Collection, Sequence
from datetime import date

from stacktest.calc.dates.counting import Due, Period, fixed_day, months_after
from stacktest.calc.dates.schedule import (
    PERIOD_ENDS,
    ReportingPeriod,
    Result,
    Schedule,
    first_test_under_60,
    half_year,
)
from stacktest.calc.rules.combustor.capacity import AAAA, is_class_ii, subpart_of

MONTHS, REDUCED_MONTHS, YEARS_TO_REDUCE = 13, 36, 3
_REDUCED = (
    "This Class II unit has complied for three consecutive years, so it may skip two. "
    "The annual report must give notice of that."
)
_MONTHS_TO_ANOTHER_YEAR = 9  # a test sooner than this repeats a year's, and adds no year


class CombustorSchedule(Schedule):
    reports_yearly = True

    def _cite(self, aaaa: str, bbbb: str) -> str:
        return f"40 CFR {aaaa if subpart_of(self.profile) is AAAA else bbbb}"

    def first_test_due(
        self, started: date | None, at_capacity: date | None, compliance_date: date | None
    ) -> Due | None:
        if subpart_of(self.profile) is AAAA:
            return first_test_under_60(started, at_capacity, "40 CFR 60.1295(a)")
        period = Period(180, "day", "40 CFR 60.1785(a)")
        return period.after(compliance_date, "the final compliance date") if compliance_date else None

    def shown_by(self, requirement: str) -> str:
        """A percent reduction shows the same standard as its concentration."""
        return requirement.removesuffix("_reduction")

    def test_interval(self, requirement: str, results: Sequence[Result]) -> Period | None:
        if requirement.endswith("_reduction"):
            return None
        if is_class_ii(self.profile) and _complying_years(results) >= YEARS_TO_REDUCE:
            return Period(REDUCED_MONTHS, "month", self._cite("60.1305(a)", "60.1795(a)"), _REDUCED)
        return Period(MONTHS, "month", self._cite("60.1295(b)", "60.1785(b)"))

    def test_report_due(self, ended: date, requirements: Collection[str], failed: bool) -> Due | None:
        if failed:
            return self.missed_limit_report(ended).due.noting(
                "A failed test goes with the semiannual report."
            )
        due = self._annual_due(date(ended.year, 12, 31), "the year of the test ends")
        return due.noting("An annual test's results go with the annual report.")

    def periodic_due(self, end: date) -> Due | None:
        return self._annual_due(end, PERIOD_ENDS)

    def _annual_due(self, end: date, event: str) -> Due:
        return fixed_day(end, 2, 1, self._cite("60.1405", "60.1880"), event)

    def missed_limit_report(self, day: date) -> ReportingPeriod:
        start, end = half_year(day)
        due = fixed_day(
            end, 8 if end.month == 6 else 2, 1, self._cite("60.1420", "60.1895"), "the half-year ends"
        )
        return ReportingPeriod(
            f"Semiannual report of missed limits, {start:%B} to {end:%B %Y}", start, end, due
        )


def _complying_years(results: Sequence[Result]) -> int:
    """Since the last failure, or since an annual test was missed."""
    years, counted, previous = 0, date.min, date.min
    for result in results:
        missed = years < YEARS_TO_REDUCE and result.ended > months_after(previous, MONTHS)
        if not result.complied:
            years = 0
        elif missed or not years:
            years, counted = 1, result.ended
        elif result.ended >= months_after(counted, _MONTHS_TO_ANOTHER_YEAR):
            years, counted = years + 1, result.ended
        previous = result.ended
    return years
