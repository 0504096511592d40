"""Which exceedances demand a test of their own, and how many did in twelve months: 40 CFR 63.1350(b)(1)."""

from collections.abc import Iterable
from datetime import date, timedelta

from stacktest.monitoring.models import Event

COUNTED = ("pm_cpms", "hcl_cpms")
MOST_IN_TWELVE_MONTHS = 4  # more is a presumptive violation
_CPMS_DAYS, _SURROGATE_DAYS = 30, 90


def demanding_tests(events: Iterable[Event]) -> list[Event]:
    """A further exceedance before the repeat test adds none. A test not yet recorded counts as on time."""
    demanding, covered_until = [], dict[int | None, date]()
    triggered = [(day, event) for event in events if event.stands and (day := event.triggered_on)]
    for day, event in sorted(triggered, key=lambda pair: pair[0]):
        if day > covered_until.get(event.monitor_id, date.min):
            demanding.append(event)
            allowed = timedelta(_CPMS_DAYS if event.parameter in COUNTED else _SURROGATE_DAYS)
            covered_until[event.monitor_id] = event.retest_day or day + allowed
    return demanding


def tests_in_twelve_months(events: Iterable[Event], last_day: date) -> int:
    """Of one monitor's exceedances."""
    leap_day = (last_day.month, last_day.day) == (2, 29)
    before = last_day.replace(year=last_day.year - 1, day=28 if leap_day else last_day.day)
    return sum(before < (event.triggered_on or before) <= last_day for event in demanding_tests(events))
