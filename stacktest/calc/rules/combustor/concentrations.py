"""Concentrations at 7% O₂, and the percent reduction that mercury and HCl may meet instead."""

from stacktest.calc.assessment import Assessment
from stacktest.calc.method import Method
from stacktest.calc.pollutants import MERCURY
from stacktest.calc.rules._matching import matched, titled
from stacktest.calc.rules.combustor.capacity import subpart_of
from stacktest.calc.trace import Figure, Flag, Term, equation, lacking
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit, Verdict
from stacktest.calc.work import Work

SAME_TIME = Criterion(
    "simultaneous",
    "Inlet and outlet sampled together",
    "Percent reduction compares the same gas",
    advice="Pair each outlet run with the inlet run made at the same time.",
)
INLET_DETECTED = Criterion(
    "inlet_detected",
    "Detected at the inlet",
    "Percent reduction needs a measured inlet",
    advice="A detection limit in place of the inlet result overstates the reduction.",
)


@equation("%P", "Percent reduction", unit="%")
def percent_reduction(inlet: Term, outlet: Term) -> Term:
    return (inlet - outlet) * 100 / inlet


def judge_concentration(test: Assessment, title: str, limit: Limit) -> list[Verdict]:
    locations = test.locations_or_none()
    return [
        test.judge(titled(title, place, locations), _mean(test, limit, place), limit) for place in locations
    ]


def judge_reduction(test: Assessment, verdict: Verdict, concentration: Limit, limit: Limit) -> None:
    """Gives the verdict on the concentration its alternative."""
    pollutant, outlet = concentration.pollutant, verdict.scope.location
    inlets = [place for place in test.locations("inlet") if test.runs_for(pollutant, place, "normal")]
    work = test.at(location=outlet, condition="normal", pollutant=pollutant)
    means = [_mean(test, concentration, place) for place in inlets]
    for place in inlets:
        _check_inlet(test, concentration, place, outlet)
    if len(inlets) != 1:
        lacks = f"runs for {pollutant} at {'a single' if inlets else 'the'} control device inlet"
        result = lacking("percent_reduction", "Percent reduction", "%P", "%", lacks)
    elif test.inputs.entries.reduction_from == "means":
        result = _reduction(test, work, means[0], verdict.result)
    else:
        result = test.mean(
            work, _per_run(test, concentration, [inlets[0], outlet]), "%", table="Percent reduction"
        )
    test.judge(limit.pollutant, work.add(result), limit, instead_of=verdict)


def _check_inlet(test: Assessment, limit: Limit, inlet: str, outlet: str | None) -> None:
    """Filed under the inlet's runs, so that the verdict on the outlet's concentration stands."""
    pollutant, by_number = limit.pollutant, test.inputs.entries.reduction_from == "each_run"
    outlet_runs = test.runs_for(pollutant, outlet, "normal")
    for run in test.runs_for(pollutant, inlet, "normal"):
        work, result = run.about(pollutant), run.express(pollutant, limit.unit, limit.basis)
        if result.flag is Flag.BDL:
            work.confirm(INLET_DETECTED, False, "not detected", "detected", figure=result)
        partners = [other for other in outlet_runs if not by_number or other.run.number == run.run.number]
        if partners and not any(run.sheet.concurrent_with(other.sheet) for other in partners):
            observed, cell = "the runs do not overlap", run.cells.cell("start")
            work.confirm(SAME_TIME, False, observed, "at the same time", cell=cell)


def _per_run(test: Assessment, limit: Limit, places: list[str | None]) -> list[Figure]:
    def corrected(run: Method) -> Figure:
        return run.express(limit.pollutant, limit.unit, limit.basis)

    return [
        _reduction(test, match.work, *match.each(places, limit.unit, corrected))
        for match in matched(test, places, limit.pollutant)
    ]


def _reduction(test: Assessment, work: Work, inlet: Figure, outlet: Figure) -> Figure:
    if inlet.value == 0:
        inlet = inlet.withheld("an inlet concentration above zero")
    paragraph = "(b), Eq. 2" if work.scope.pollutant == MERCURY else "(c), Eq. 3"
    reduction = percent_reduction(
        inlet.described(title="Inlet concentration", symbol="Ei"),
        outlet.described(title="Outlet concentration", symbol="Eo"),
    )
    return work.add(reduction.described(cite=f"{subpart_of(test.profile.entries).equations}{paragraph}"))


def _mean(test: Assessment, limit: Limit, location: str | None) -> Figure:
    results = test.results(limit.pollutant, limit.unit, limit.basis, location=location, condition="normal")
    for result in results:
        if result.name == "corrected_concentration":
            result.cite = f"{subpart_of(test.profile.entries).equations}(a), Eq. 1"
    return test.average(limit.pollutant, limit.unit, limit.basis, location=location)
