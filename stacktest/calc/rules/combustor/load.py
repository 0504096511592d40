"""Dioxins/furans, metals and HCl are tested at full load: AAAA Table 5 and BBBB Table 8."""

from dataclasses import replace

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.rules.base import Requirement
from stacktest.calc.trace.checks import Criterion

FULL_LOAD = Criterion(
    "full_load",
    "Load during the run",
    "",
    advice="Repeat the run at full load, or ask the agency to accept it.",
)
UNRECORDED = replace(FULL_LOAD, advisory=True, advice="Enter it with the run's process data.")


def check_full_load(test: Assessment, requirement: Requirement) -> None:
    """Once for a run that serves several requirements."""
    checked = {check.scope.run for check in test.ledger.checks.values() if check.name == FULL_LOAD.name}
    for location in test.locations():
        for run in test.runs_for(requirement.pollutants[0], location, "normal"):
            if run.run.id in checked:
                continue
            load = run.process("load_share")
            if load.value is None:
                criterion = replace(UNRECORDED, cite=requirement.cite)
                run.confirm(criterion, False, "not recorded", "full load", cell=load.source)
            else:
                run.check(replace(FULL_LOAD, cite=requirement.cite), load, low=test.inputs.least_load_share)
