"""When notices, tests and reports are due."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import ClassVar

from stacktest.calc.dates.counting import Due, Period
from stacktest.calc.dates.retests import Duty, FollowUp
from stacktest.calc.dates.schedule import PERIOD_ENDS, SAMPLING_ENDED, WITH_STATUS, Result, Schedule
from stacktest.calc.rules.cement.stacks import side_sites

INTERVALS = {
    "pm": Period(13, "month", "40 CFR 63.1349(b)(1)(i) and (c)"),
    "dioxins": Period(31, "month", "40 CFR 63.1349(c)"),
    "hcl": Period(31, "month", "40 CFR 63.1349(c)"),
    "organic_hap": Period(30, "month", "40 CFR 63.1349(b)(7)(vii)", "Paragraph (c) allows a month more."),
}
# A monitor shows these at the kiln stack; a bypass or coal mill stack is sampled.
SIDE_STACK_INTERVALS = {
    "thc": Period(31, "month", "40 CFR 63.1350(i)(2) and 63.1349(c)"),
    "mercury": Period(
        13,
        "month",
        "40 CFR 63.1350(k)(5)",
        "Test no sooner than 11 months after the last. Two years below detection allow 30 months.",
    ),
}
OBSERVATION_NOTICE = Period(30, "day", "40 CFR 63.9(f) and 63.1353(b)(3)")
OBSERVATION_REPORT = Period(30, "day", "40 CFR 63.10(d)(3) and 63.1354(b)(2)", WITH_STATUS)
TEST_REPORT = Period(60, "day", "40 CFR 63.7(g)(1) and 63.1354(b)(11)", WITH_STATUS)
SUMMARY_REPORT = Period(60, "day", "40 CFR 63.1354(b)(9)")

_HOURS = "The rule says 48 hours, and an average is complete when its day ends."
_PM = "40 CFR 63.1350(b)(1)(iii)"
_TELL = Duty("notify", "Tell the agency of the repeat test", Period(2, "day", "40 CFR 63.1353(b)(6)", _HOURS))


def _by_surrogate(pollutant: str, cite: str) -> tuple[Duty, ...]:
    return (
        _TELL,
        Duty("inspect", "Inspect and correct", Period(30, "day", cite)),
        Duty("retest", f"Repeat the {pollutant} test", Period(90, "day", cite)),
    )


_PM_DUTIES = (
    Duty("inspect", "Inspect the control device", Period(2, "day", _PM, _HOURS)),
    _TELL,
    Duty("retest", "Repeat the PM test", Period(30, "day", _PM)),
    Duty("reset", "Verify or reset the PM CPMS limit", Period(45, "day", _PM)),
)


class CementSchedule(Schedule):
    """Opacity with no stack test beside it has shorter periods."""

    follow_ups: ClassVar = {
        "pm_cpms": FollowUp("pm", _PM_DUTIES),
        "thc": FollowUp("organic_hap", _by_surrogate("organic HAP", "40 CFR 63.1349(b)(7)(xiii)")),
        "so2": FollowUp("hcl", _by_surrogate("HCl", "40 CFR 63.1350(l)(3)")),
    }

    def notice_period(self, requirements: Collection[str]) -> Period | None:
        return OBSERVATION_NOTICE if set(requirements) == {"opacity"} else super().notice_period(requirements)

    def test_interval(self, requirement: str, results: Sequence[Result]) -> Period | None:
        return (INTERVALS | SIDE_STACK_INTERVALS if side_sites(self.profile) else INTERVALS).get(requirement)

    def test_report_due(self, ended: date, requirements: Collection[str], failed: bool) -> Due | None:
        period = OBSERVATION_REPORT if set(requirements) == {"opacity"} else TEST_REPORT
        return period.after(ended, SAMPLING_ENDED)

    def periodic_due(self, end: date) -> Due | None:
        return SUMMARY_REPORT.after(end, PERIOD_ENDS)
