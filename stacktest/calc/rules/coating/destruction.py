"""Destruction or removal efficiency, from mass as carbon at every inlet and outlet: §63.4566."""

from functools import partial

from stacktest.calc.assessment import Assessment
from stacktest.calc.method import Method
from stacktest.calc.pollutants import THC
from stacktest.calc.rules._matching import Match
from stacktest.calc.rules.coating.sheets import CoatingProfile
from stacktest.calc.trace import Basis, Figure, Term, convert, equation, lacking, total
from stacktest.calc.trace.checks import Criterion

CITE = "40 CFR 63.4566"
TABLE = "Destruction or removal efficiency"
METHANE = "Methane"
AS_CARBON = Basis(compound="carbon")
METHOD_25_ABOVE = 50  # ppm as carbon
SAME_TIME = Criterion(
    "simultaneous",
    "Inlets and outlets sampled together",
    f"{CITE}(b)",
    required=True,
    advice="Record each run's date and times. Runs of one number must be made at the same time.",
)
LOW_OUTLET = Criterion(
    "outlet_for_25a",
    "Outlet low enough for Method 25A",
    f"{CITE}(b)(2)",
    high=METHOD_25_ABOVE,
    advisory=True,
    advice="The choice rests on the expected value, so the test stands. Plan Method 25 for the next one.",
)


@equation("Cc", "Organics less methane, as carbon", cite=f"{CITE}(b)(4)")
def less_methane(organics: Term, methane: Term) -> Term:
    return organics - methane


@equation("Mf", "Organic mass flow, as carbon", unit="kg/h", cite=f"{CITE}(d), Eq. 1")
def organic_mass_flow(flow: Term, concentration: Term) -> Term:
    return flow * concentration * 12 * 0.0416 / 1_000_000


@equation("Mfi", "Organics at the inlets, as carbon", unit="kg/h", cite=f"{CITE}(d)")
def inlet_mass_flow(ducts: list[Figure]) -> Term:
    return total(ducts)


@equation("Mfo", "Organics at the outlets, as carbon", unit="kg/h", cite=f"{CITE}(d)")
def outlet_mass_flow(ducts: list[Figure]) -> Term:
    return total(ducts)


@equation("DRE", "Destruction or removal efficiency", unit="%", cite=f"{CITE}(e), Eq. 2")
def destruction_efficiency(inlet: Term, outlet: Term) -> Term:
    return 100 * (inlet - outlet) / inlet


def methods_for(profile: CoatingProfile) -> tuple[str, ...]:
    if profile.oxidizer and profile.expected_outlet is None:
        return ("25A", "25")
    return ("25",) if profile.oxidizer and (profile.expected_outlet or 0) > METHOD_25_ABOVE else ("25A",)


def mean_destruction(test: Assessment, matches: list[Match]) -> Figure:
    """The mean of the runs' efficiencies; the masses are never pooled."""
    inlets, outlets = test.locations_or_none("inlet"), test.locations_or_none()
    subtracted = test.inputs.entries.methane
    entering, leaving, efficiencies = [], [], []
    for match in matches:
        match.check_overlap(SAME_TIME)
        ducts_in = match.each(inlets, "kg/h", partial(_mass_flow, subtract=subtracted == "both"))
        ducts_out = match.each(outlets, "kg/h", partial(_mass_flow, subtract=subtracted != "none"))
        entering.append(match.work.add(inlet_mass_flow(ducts_in)))
        leaving.append(match.work.add(outlet_mass_flow(ducts_out)))
        inlet = match.work.possible(entering[-1], "The inlets must carry some organics.", above=0)
        efficiencies.append(match.work.add(destruction_efficiency(inlet, leaving[-1])))
    for location in (*inlets, *outlets):
        concentration = test.average(THC, "ppmvd", AS_CARBON, location=location) if matches else None
        by_25a = any(run.run.method == "25A" for run in test.runs_for(THC, location, "normal"))
        if concentration and by_25a and location in outlets and test.profile.entries.oxidizer:
            test.at(location=location, pollutant=THC).check(LOW_OUTLET, concentration)
    work = test.at(condition="normal", pollutant=THC)
    for masses in (entering, leaving):
        test.mean(work, masses, "kg/h", runs=None, table=TABLE)
    return test.mean(work, efficiencies, "%", table=TABLE)


def _mass_flow(run: Method, subtract: bool) -> Figure:
    work = run.about(THC)
    concentration = run.express(THC, "ppmvd", AS_CARBON)
    if subtract and run.run.method != "25":  # Method 25 leaves methane out already.
        concentration = work.add(less_methane(concentration, _methane(run)))
        if concentration.value is not None and concentration.value < 0:
            concentration = work.refuse(concentration, "Methane cannot be more than the total organics.")
    return work.add(organic_mass_flow(run.add(convert(run.flow, "dscm/h")), concentration))


def _methane(run: Method) -> Figure:
    beside = [other for other in run.companions if other.run.location == run.run.location]
    for other in (run, *beside):
        if METHANE in other.emissions.measured:
            return other.express(METHANE, "ppmvd")
    return lacking("methane", METHANE, "CH₄", "ppmvd", run.naming("a result for methane"))
