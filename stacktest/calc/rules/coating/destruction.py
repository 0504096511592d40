"""Destruction or removal efficiency, from mass as carbon at every inlet and outlet: §63.4566."""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.methods.base import Method
from stacktest.calc.reference.pollutants import NMHC, THC
from stacktest.calc.rules.coating.sheets import CoatingProfile
from stacktest.calc.rules.shared.matching import Match
from stacktest.calc.trace import Basis, Figure, Term, convert, equation, total
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.non_detects import has_non_detects, lower_bound

CITE = "40 CFR 63.4566"
TABLE = "Destruction or removal efficiency"
AS_CARBON = Basis(compound="carbon")
METHOD_25_ABOVE = 50  # ppm as carbon
SAME_TIME = Criterion(
    "simultaneous",
    "Inlets and outlets sampled together",
    f"{CITE}(b)",
    required=True,
    advice="Record each run's date and times. Runs of one number must be made at the same time.",
)
EACH_OUTLET = Criterion(
    "each_outlet",
    "Outlets of the concentrator and of the device that it feeds",
    f"{CITE}(c)",
    advice="Sample both. If they leave by one stack, ask the reviewer to accept this.",
)
INLET_DETECTED = Criterion(
    "inlet_detected",
    "Detected at the inlet",
    f"{CITE}(e)",
    advisory=True,
    advice="Non-detects at an inlet count as zero, so the efficiency is a lower bound.",
)
LOW_OUTLET = Criterion(
    "outlet_for_25a",
    "Outlet low enough for Method 25A",
    f"{CITE}(b)(2)",
    high=METHOD_25_ABOVE,
    advisory=True,
    advice="The choice rests on the expected value, so the test stands. Plan Method 25 for the next one.",
)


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
    """The average of the runs' efficiencies; the masses are never pooled."""
    inlets, outlets = test.locations_or_none("inlet"), test.locations_or_none()
    subtracted = test.inputs.entries.methane
    organics = {place: _organics(test, place, subtracted == "both") for place in inlets}
    organics |= {place: _organics(test, place, subtracted != "none") for place in outlets}

    def mass_flow(run: Method) -> Figure:
        pollutant = organics[run.run.location]
        flow, concentration = run.add(convert(run.flow, "dscm/h")), run.express(pollutant, "ppmvd", AS_CARBON)
        if run.run.location in inlets and has_non_detects(concentration):
            run.about(pollutant).confirm(
                INLET_DETECTED, False, "not all detected", "detected", figure=concentration
            )
            concentration = lower_bound(concentration)
        return run.about(pollutant).add(organic_mass_flow(flow, concentration))

    entering, leaving, efficiencies = [], [], []
    for match in matches:
        match.check_overlap(SAME_TIME)
        entering.append(match.recorder.add(inlet_mass_flow(match.each(inlets, "kg/h", mass_flow))))
        leaving.append(match.recorder.add(outlet_mass_flow(match.each(outlets, "kg/h", mass_flow))))
        inlet = entering[-1].withheld("organics at the inlets") if entering[-1].value == 0 else entering[-1]
        efficiencies.append(match.recorder.add(destruction_efficiency(inlet, leaving[-1])))
    for location, pollutant in organics.items():
        results = test.results(pollutant, "ppmvd", AS_CARBON, location=location, condition="normal")
        by_25a = any(run.run.method == "25A" for run in test.runs_for(pollutant, location, "normal"))
        if by_25a and location in outlets and test.profile.entries.oxidizer:
            recorder = test.at(location=location, condition="normal", pollutant=pollutant)
            recorder.check(LOW_OUTLET, test.mean(recorder, results, "ppmvd", AS_CARBON, runs=None))
    recorder = test.at(condition="normal", pollutant=THC)
    if test.profile.has("concentrator") and test.profile.entries.concentrator:
        count = len(test.locations())
        recorder.confirm(EACH_OUTLET, count >= 2, str(count), "at least 2")
    for masses in (entering, leaving):
        test.mean(recorder, masses, "kg/h", runs=None, table=TABLE)
    return test.mean(recorder, efficiencies, "%", table=TABLE)


def _organics(test: Assessment, location: str | None, subtract_methane: bool) -> str:
    """Method 25 gives only non-methane organics; Method 25A gives both where methane was entered."""
    total_runs, non_methane_runs = (test.runs_for(name, location, "normal") for name in (THC, NMHC))
    return NMHC if non_methane_runs and (subtract_methane or not total_runs) else THC
