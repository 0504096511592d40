"""An invented rule: no such subpart exists."""

from stacktest.calc.dates.counting import Period
from stacktest.calc.dates.schedule import Schedule
from stacktest.calc.reference.parameters import Parameter
from stacktest.calc.reference.pollutants import CO
from stacktest.calc.rules import standard
from stacktest.calc.rules.base import Requirement, Rule
from stacktest.calc.trace.verdicts import Limit


def requirements(profile, day):
    limit = Limit(CO, "50", "ppmvd", "Rule 12(a)")
    return [
        Requirement(
            "co",
            "Dryer carbon monoxide",
            "Rule 12(b)",
            standard.assess,
            pollutants=(CO,),
            methods=("999",),
            limits=(limit,),
        )
    ]


class DryerSchedule(Schedule):
    def test_interval(self, requirement, results):
        return Period(8760, "operating hour", "Rule 12(d)")


RULE = Rule(
    title="Invented dryers",
    cite="Rule 12",
    part="63",
    requirements=requirements,
    schedule=DryerSchedule,
    parameters={"burner_temperature": Parameter("Burner temperature", "°F", "3-hour-block", "minimum")},
    operation="The dryer will run at its highest feed rate (Rule 12(c)).",
)
