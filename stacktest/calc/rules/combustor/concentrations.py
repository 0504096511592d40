"""Concentrations at 7% O₂, and the percent reduction that mercury and HCl may meet instead."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from stacktest.calc.assessment import Assessment
from stacktest.calc.method import Method
from stacktest.calc.non_detects import has_non_detects, lower_bound
from stacktest.calc.pollutants import MERCURY
from stacktest.calc.rules._matching import APART, matched, titled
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
    advice="Non-detects at the inlet count as zero, and the verdict turns on them. Analyze to a lower level.",
)
INLET_PARTLY_DETECTED = replace(
    INLET_DETECTED,
    advisory=True,
    advice="Non-detects at the inlet count as zero, so the reduction is a lower bound.",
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
    for place in inlets:
        _mean(test, concentration, place)
        _check_times(test, pollutant, place, outlet)
    if len(inlets) != 1:
        lacks = f"runs for {pollutant} at {'a single' if inlets else 'the'} control device inlet"
        result = lacking("percent_reduction", "Percent reduction", "%P", "%", lacks)
        test.judge(limit.pollutant, work.add(result), limit, instead_of=verdict)
        return
    pairs = {
        match.work: match.each([inlets[0], outlet], concentration.unit, partial(_corrected, concentration))
        for match in matched(test, [inlets[0], outlet], pollutant)
    }
    least = {run: [lower_bound(inlet), leaving] for run, (inlet, leaving) in pairs.items()}
    if test.inputs.entries.reduction_from == "means":
        entering, leaving = (
            test.mean(
                test.at(location=place, condition="normal", pollutant=pollutant),
                [pair[side] for pair in least.values()],
                concentration.unit,
                concentration.basis,
            )
            for side, place in enumerate([inlets[0], outlet])
        )
        result = _reduction(test, work, entering, leaving)
    else:
        each = [_reduction(test, run, *pair) for run, pair in least.items()]
        result = test.mean(work, each, "%", table="Percent reduction")
    test.judge(limit.pollutant, work.add(result), limit, instead_of=verdict)
    at_limits = [percent_reduction(*pair).settled for pair in pairs.values()]
    could_meet = None not in at_limits and sum(filter(None, at_limits)) >= len(pairs) * Decimal(limit.value)
    _check_detected(test, concentration, inlets[0], decisive=could_meet and not verdict.ways[-1].meets)


def _corrected(limit: Limit, run: Method) -> Figure:
    return run.express(limit.pollutant, limit.unit, limit.basis)


def _check_detected(test: Assessment, limit: Limit, inlet: str, *, decisive: bool) -> None:
    """Filed under the inlet's runs, so that the verdict on the outlet's concentration stands."""
    for run in test.runs_for(limit.pollutant, inlet, "normal"):
        result = _corrected(limit, run)
        if has_non_detects(result):
            wholly = result.flag is Flag.BDL
            criterion = INLET_DETECTED if wholly or decisive else INLET_PARTLY_DETECTED
            observed = "not detected" if wholly else "partly not detected"
            run.about(limit.pollutant).confirm(criterion, False, observed, "detected", figure=result)


def _check_times(test: Assessment, pollutant: str, inlet: str, outlet: str | None) -> None:
    by_number = test.inputs.entries.reduction_from == "each_run"
    outlet_runs = test.runs_for(pollutant, outlet, "normal")
    for run in test.runs_for(pollutant, inlet, "normal"):
        partners = [other for other in outlet_runs if not by_number or other.run.number == run.run.number]
        if partners and not any(run.sheet.simultaneous_with(other.sheet) for other in partners):
            run.about(pollutant).confirm(
                SAME_TIME, False, APART, "at the same time", cell=run.cells.cell("start")
            )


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
