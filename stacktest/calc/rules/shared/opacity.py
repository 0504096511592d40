"""Opacity standards of part 60, which every six-minute average must meet: §60.11(b)."""

from typing import Any

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.inputs.choices import SECTION
from stacktest.calc.methods.base import Method
from stacktest.calc.methods.method_9 import Method9
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.shared.matching import titled
from stacktest.calc.sheets import yes_no
from stacktest.calc.trace import Figure, Term, equation, total
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit

CITE = "40 CFR 60.11(b)"
OBSERVATION_TIME = Criterion(
    "observation_time",
    "Time observed in all",
    CITE,
    unit="min",
    required=True,
    advice="Observe for longer. Three hours give thirty six-minute averages.",
)
FULL_MINUTES, REPEAT_MINUTES = 180, 6


@equation("θ", "Time observed in all", unit="min", cite=CITE)
def time_observed(minutes: list[Figure]) -> Term:
    return total(minutes)


def time_counted(runs: list[Method]) -> Figure:
    """Three hours are thirty six-minute averages, so Method 9 readings that fall in none do not count."""
    return time_observed([run.minutes_averaged if isinstance(run, Method9) else run.minutes for run in runs])


def initial_test_field() -> Any:
    return yes_no(
        "This is the initial opacity test",
        default=True,
        section=SECTION,
        help="An initial test takes three hours of observation; a later one, at least six minutes.",
    )


def judge_highest(test: Assessment, title: str, limit: Limit, location: str | None) -> None:
    """The limit's pollutant says whether Method 9 or Method 22 observed it."""
    if runs := test.runs_for(limit.pollutant, location, "normal"):
        recorder = test.at(location=location, condition="normal", pollutant=limit.pollutant)
        needed = FULL_MINUTES if getattr(test.inputs.entries, "initial_test", True) else REPEAT_MINUTES
        recorder.check(OBSERVATION_TIME, time_counted(runs), low=needed)
    test.judge(title, test.highest(limit.pollutant, location=location), limit)


def assess_opacity(test: Assessment, requirement: Requirement) -> None:
    locations = test.locations_or_none(stream=requirement.sites[0].stream)
    for location in locations:
        judge_highest(test, titled(requirement.title, location, locations), requirement.limits[0], location)
