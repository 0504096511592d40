"""A result by the hour over the same result per unit of production gives the production rate away."""

from collections.abc import Collection

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.trace import Figure
from stacktest.calc.trace.units import Kind, kind_of

HOURLY, PER_PRODUCTION = "results.hourly", "results.per_production"
FORMS = {
    PER_PRODUCTION: "Results: Emissions per unit of production, such as lb/ton",
    HOURLY: "Results: Emissions by the hour, such as lb/hr",
}
_KINDS = {HOURLY: (Kind.MASS_RATE,), PER_PRODUCTION: (Kind.PER_MASS, Kind.PER_WORK, Kind.PER_HEAT)}


def results_in(evaluation: Evaluation, form: str) -> set[Figure]:
    """Every pollutant's figures in one of the two forms, with their conversions and means."""
    found: set[Figure] = set()
    for figure in evaluation.figures.values():
        # A metal in the sludge is in mg/kg, and is no emission.
        if figure.value is None or kind_of(figure.unit) not in _KINDS[form] or figure.unit == "mg/kg":
            continue
        if (figure.scope and figure.scope.pollutant) or not found.isdisjoint(figure.inputs):
            found.add(figure)
    return found


def divisors(evaluation: Evaluation, claimable: Collection[str]) -> set[str]:
    """The keys of the process entries that results per unit of production rest on."""
    behind = {each for figure in results_in(evaluation, PER_PRODUCTION) for each in figure.ancestry()}
    keys = {".".join(each.source.path.split(".")[:2]) for each in behind if each.source}
    return {key for key in keys if key in claimable and key.startswith("process.")}
