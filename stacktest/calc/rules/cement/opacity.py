"""Opacity of mills, existing dryers and material handling at a major source: §§63.1345 and 63.1349(b)(2)."""

from collections.abc import Sequence
from dataclasses import replace

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.methods.base import Method
from stacktest.calc.methods.method_9 import Method9
from stacktest.calc.reference.pollutants import OPACITY
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement.sheets import TABLE_1, CementProfile
from stacktest.calc.rules.cement.stacks import main_site
from stacktest.calc.rules.shared.matching import titled
from stacktest.calc.rules.shared.opacity import OBSERVATION_TIME, time_counted
from stacktest.calc.trace.verdicts import Limit

CITE = "40 CFR 63.1349(b)(2)"
MOST = 10  # percent
READINGS_AN_HOUR = 240

TIME = replace(
    OBSERVATION_TIME,
    cite=CITE,
    advice="Observe for 3 hours. One is enough only with no reading over 10% and at most three of 10%.",
)


def requirement(profile: CementProfile) -> Requirement:
    return Requirement(
        key="opacity",
        title="Opacity",
        cite=CITE,
        assess=assess,
        pollutants=(OPACITY,),
        methods=("9",),
        limits=(Limit(OPACITY, str(MOST), "%", TABLE_1 if profile.source == "mill" else "40 CFR 63.1345"),),
        sites=(main_site(profile),),
        runs=1,
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    locations = test.locations_or_none()
    for location in locations:
        recorder = test.at(location=location, condition="normal", pollutant=OPACITY)
        if runs := test.runs_for(OPACITY, location, "normal"):
            observed = time_counted(runs).described(cite=CITE)
            recorder.check(TIME, observed, low=60 if _hour_is_enough(runs) else 180)
        title = titled(requirement.title, location, locations)
        test.judge(title, test.highest(OPACITY, location=location), requirement.limits[0])


def _hour_is_enough(runs: Sequence[Method]) -> bool:
    """Only the readings themselves can show it; a typed average cannot."""
    sheets = [run for run in runs if isinstance(run, Method9) and run.stretches]
    readings = [reading.value for run in sheets for stretch in run.stretches for reading in stretch]
    first_hour = readings[:READINGS_AN_HOUR]
    return (
        len(sheets) == len(runs) and max(readings) <= MOST and sum(each == MOST for each in first_hour) <= 3
    )
