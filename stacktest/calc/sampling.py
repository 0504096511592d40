"""What a requirement demands of each run: its method, least time and least volume."""

from stacktest.calc.method import Method
from stacktest.calc.rule import Requirement
from stacktest.calc.trace.checks import Criterion


def check_sampling(requirement: Requirement, run: Method) -> None:
    """Made for every run at the requirement's sites. A rule that draws on other runs calls it for those."""
    if run.emissions.measured.keys().isdisjoint(requirement.pollutants):
        return
    cite, detail = requirement.cite, requirement.title
    if requirement.methods and run.run.method not in requirement.methods:
        advice = "Another method needs the agency's approval; say in the report that it was given."
        method = Criterion("method", "Method named by the rule", cite, advisory=True, advice=advice)
        run.confirm(method, False, run.title, f"Method {' or '.join(requirement.methods)}", detail=detail)
    if requirement.minutes:
        least = Criterion(
            "least_time", "Sampling time", cite, low=requirement.minutes, unit="min", required=True
        )
        run.check(least, run.minutes, detail=detail)
    if requirement.volume:
        least = Criterion(
            "least_volume", "Sample volume", cite, low=requirement.volume, unit="dscm", required=True
        )
        run.check(least, run.volume, detail=detail)
