"""Portland cement plants: 40 CFR 63 subpart LLL."""

from datetime import date

from stacktest.calc.rule import Requirement, Rule
from stacktest.calc.rules.cement import particulate
from stacktest.calc.rules.cement.sheets import CementInputs, CementProcess, CementProfile


def requirements(profile: CementProfile, day: date) -> list[Requirement]:
    return [particulate.requirement(profile)]


RULE = Rule(
    title="Portland cement",
    cite="40 CFR 63 subpart LLL",
    part="63",
    requirements=requirements,
    profile=CementProfile,
    inputs=CementInputs,
    process=CementProcess,
)
