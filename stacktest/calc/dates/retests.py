"""What an exceedance of an operating limit sets running, and which exceedances demand a test of their own."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from stacktest.calc.dates.counting import Due, Period, months_after, sooner
from stacktest.calc.reference.parameters import Parameter


class Duty(NamedTuple):
    key: str  # "inspect", "notify", "retest" or "reset"
    title: str
    period: Period

    def due(self, exceeded: date, regular_test: Due | None = None) -> Due:
        """The repeat test is due with the regular one, where that comes sooner."""
        due = self.period.after(exceeded, "the exceedance")
        if self.key == "retest" and regular_test and exceeded <= regular_test.day < due.day:
            return sooner(Due(regular_test.day, regular_test.arithmetic, due.cite), due)
        return due


class FollowUp(NamedTuple):
    requirement: str  # whose test set the limit
    duties: tuple[Duty, ...]


def demanding_tests(events: Iterable[Any], parameters: Mapping[str, Parameter]) -> list[Any]:
    """A further exceedance before the repeat test adds none. A test not yet recorded counts as on time."""
    demanding, covered_until = [], dict[int | None, date]()
    triggered = [(day, event) for event in events if event.stands and (day := event.triggered_on)]
    for day, event in sorted(triggered, key=lambda pair: pair[0]):
        if day > covered_until.get(event.monitor_id, date.min):
            demanding.append(event)
            allowed = parameters[event.parameter].retest_days if event.parameter in parameters else 0
            covered_until[event.monitor_id] = event.retest_day or day + timedelta(allowed)
    return demanding


def tests_in_twelve_months(events: Iterable[Any], parameters: Mapping[str, Parameter], last_day: date) -> int:
    """Of one monitor's exceedances."""
    before = months_after(last_day, -12)
    return sum(before < event.triggered_on <= last_day for event in demanding_tests(events, parameters))
