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
    advisory=True,
    advice="Pair each outlet run with the inlet run made at the same time.",
)
INLET_DETECTED = Criterion(
    "inlet_detected",
    "Detected at the inlet",
    "Percent reduction needs a measured inlet",
    advisory=True,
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


def _per_run(test: Assessment, limit: Limit, places: list[str | None]) -> list[Figure]:
    def corrected(run: Method) -> Figure:
        return run.express(limit.pollutant, limit.unit, limit.basis)

    reductions = []
    for match in matched(test, places, limit.pollutant):
        match.check_overlap(SAME_TIME)
        reductions.append(_reduction(test, match.work, *match.each(places, limit.unit, corrected)))
    return reductions


def _reduction(test: Assessment, work: Work, inlet: Figure, outlet: Figure) -> Figure:
    if inlet.flag is Flag.BDL:
        work.confirm(INLET_DETECTED, False, "not detected", "detected", figure=inlet)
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
