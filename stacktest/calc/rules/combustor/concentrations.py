"""Concentrations at 7% O₂, and the percent reduction that mercury and HCl may meet instead."""

from decimal import Decimal

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.rules import standard
from stacktest.calc.rules.combustor.capacity import subpart_of
from stacktest.calc.rules.shared.matching import titled
from stacktest.calc.trace import Figure, missing_figure
from stacktest.calc.trace.verdicts import Limit, Verdict


def judge_concentration(test: Assessment, title: str, limit: Limit) -> list[Verdict]:
    locations = test.locations_or_none()
    return [
        test.judge(titled(title, place, locations), _mean(test, limit, place), limit) for place in locations
    ]


def judge_reduction(test: Assessment, verdict: Verdict, concentration: Limit, limit: Limit) -> None:
    """Gives the verdict on the concentration its alternative."""
    pollutant, outlet = concentration.pollutant, verdict.scope.location
    inlets = [place for place in test.locations("inlet") if test.runs_for(pollutant, place, "normal")]
    for place in inlets:
        _mean(test, concentration, place)
    if len(inlets) == 1:
        paragraph = "(b), Eq. 2" if pollutant == MERCURY else "(c), Eq. 3"
        result = standard.reduction(
            test,
            pollutant,
            concentration.unit,
            concentration.basis,
            inlets[0],
            outlet,
            Decimal(limit.value),
            by_run=test.inputs.entries.reduction_from != "means",
            cite=subpart_of(test.profile.entries).equations + paragraph,
        )
    else:
        needs = f"runs for {pollutant} at {'a single' if inlets else 'the'} control device inlet"
        result = missing_figure("percent_reduction", "Percent reduction", "%P", "%", needs)
    recorder = test.at(location=outlet, condition="normal", pollutant=pollutant)
    test.judge(limit.pollutant, recorder.add(result), limit, instead_of=verdict)


def _mean(test: Assessment, limit: Limit, location: str | None) -> Figure:
    results = test.results(limit.pollutant, limit.unit, limit.basis, location=location, condition="normal")
    for result in results:
        if result.name == "corrected_concentration":
            result.cite = f"{subpart_of(test.profile.entries).equations}(a), Eq. 1"
    return standard.result(test, [limit.pollutant], limit.unit, limit.basis, [location])
