"""What a requirement demands of each run: its method, minimum time and minimum volume."""

import re

from stacktest.calc.methods.base import Method
from stacktest.calc.rules.base import Requirement
from stacktest.calc.trace.checks import Criterion


def check_sampling(requirement: Requirement, run: Method) -> None:
    """Made for every run at the requirement's sites. A rule that draws on other runs calls it for those."""
    if run.emissions.measured.keys().isdisjoint(requirement.pollutants):
        return
    cite, detail = requirement.cite, requirement.title
    if requirement.methods and {run.run.method, *run.includes}.isdisjoint(requirement.methods):
        _check_method(requirement, run)
    if requirement.minutes and not run.may_end_early(requirement.limits):
        minimum = Criterion(
            "least_time", "Sampling time", cite, low=requirement.minutes, unit="min", required=True
        )
        run.check(minimum, run.minutes, detail=detail)
    if requirement.volume:
        minimum = Criterion(
            "least_volume", "Sample volume", cite, low=requirement.volume, unit="dscm", required=True
        )
        run.check(minimum, run.volume, detail=detail)


def _check_method(requirement: Requirement, run: Method) -> None:
    """A method with no sheet of its own here is known by the name typed for it."""
    advice = "Another method needs the agency's approval. Attach the approval, and point to it."
    criterion = Criterion("method", "Method named by the rule", requirement.cite, advice=advice)
    wanted, detail = f"Method {' or '.join(requirement.methods)}", requirement.title
    if run.checks_qa:
        run.confirm(criterion, False, run.title, wanted, detail=detail)
        return
    name, cell = getattr(run.sheet, "method_name", None), run.cells.cell("method_name")
    key = re.sub(r"^((US|EPA|REFERENCE|METHOD|ASTM|RM|M)\W*)+", "", (name or "").upper().strip())
    met = key in requirement.methods if name else None
    run.record(criterion, met, name or "not recorded", wanted, cell=cell, detail=detail)
