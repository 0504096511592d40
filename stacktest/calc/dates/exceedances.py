"""What a cement kiln's 30-day average sets running when it is over its limit."""

from datetime import date
from typing import NamedTuple

from stacktest.calc.dates.counting import Due, Period, sooner


class Duty(NamedTuple):
    key: str
    title: str
    period: Period


_HOURS = "The rule says 48 hours, and an average is complete when its day ends."
_PM = "40 CFR 63.1350(b)(1)(iii)"
_TELL = Duty("notify", "Tell the agency of the repeat test", Period(2, "day", "40 CFR 63.1353(b)(6)", _HOURS))


def _by_surrogate(pollutant: str, cite: str) -> tuple[Duty, ...]:
    return (
        _TELL,
        Duty("inspect", "Inspect and correct", Period(30, "day", cite)),
        Duty("retest", f"Repeat the {pollutant} test", Period(90, "day", cite)),
    )


# By the requirement whose test set the limit.
DUTIES = {
    "pm": (
        Duty("inspect", "Inspect the control device", Period(2, "day", _PM, _HOURS)),
        _TELL,
        Duty("retest", "Repeat the PM test", Period(30, "day", _PM)),
        Duty("reset", "Verify or reset the PM CPMS limit", Period(45, "day", _PM)),
    ),
    "organic_hap": _by_surrogate("organic HAP", "40 CFR 63.1349(b)(7)(xiii)"),
    "hcl": _by_surrogate("HCl", "40 CFR 63.1350(l)(3)"),
}


def duty_due(duty: Duty, exceeded: date, regular_test: Due | None = None) -> Due:
    """The repeat test is due with the regular one, where that comes sooner."""
    due = duty.period.after(exceeded, "the exceedance")
    if duty.key == "retest" and regular_test and exceeded <= regular_test.day < due.day:
        return sooner(Due(regular_test.day, regular_test.arithmetic, due.cite), due)
    return due
