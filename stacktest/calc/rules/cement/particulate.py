"""Particulate matter, and the PM CPMS operating limit that the test sets: §63.1349(b)(1)."""

from decimal import Decimal

from stacktest.calc.assessment import Assessment
from stacktest.calc.pollutants import PM
from stacktest.calc.rule import Requirement, Site
from stacktest.calc.rules.cement.mill import weighted
from stacktest.calc.rules.cement.sheets import CementProfile
from stacktest.calc.trace import Figure, Term, choose, equation
from stacktest.calc.trace.verdicts import Limit, Verdict

CITE = "40 CFR 63.1349(b)(1)"
EXISTING_LIMIT = Limit(PM, "0.07", "lb/ton", "40 CFR 63.1343(b), Table 1")
NEW_LIMIT = Limit(PM, "0.02", "lb/ton", "40 CFR 63.1343(b), Table 1")


@equation("R", "Emissions per unit of signal", unit="", cite=f"{CITE}(iii)(C), Eq. 4")
def signal_ratio(emissions: Term, signal: Term, zero: Term) -> Term:
    return emissions / (signal - zero)


@equation("O", "PM CPMS operating limit", cite=f"{CITE}(iii)(D), Eq. 5, and (iv), Eq. 6")
def cpms_operating_limit(signal: Term, zero: Term, ratio: Term, emissions: Term, limit: Term) -> Term:
    return choose(emissions < 0.75 * limit, zero + 0.75 * limit / ratio, signal)


@equation("O%", "PM CPMS operating limit, share of scale", unit="%", cite=f"{CITE}(i)(A)")
def share_of_digital_scale(counts: Term, bits: Term) -> Term:
    return 100 * counts / 2**bits


@equation("O(mA)", "PM CPMS operating limit, as current", unit="mA", cite=f"{CITE}(i)(A)")
def equivalent_current(share: Term) -> Term:
    return 4 + 16 * share / 100


def requirement(profile: CementProfile) -> Requirement:
    return Requirement(
        key="pm",
        title="Particulate matter",
        cite=CITE,
        assess=assess,
        pollutants=(PM,),
        methods=("5", "5I"),
        limits=(NEW_LIMIT if profile.new_source else EXISTING_LIMIT,),
        sites=(Site("Kiln stack"),),
        conditions=profile.conditions,
        volume=Decimal(2 if profile.new_source else 1),
        process_fields=("production_rate", "production_unit", "cpms_signal"),
        input_fields=(
            "cpms_output",
            "cpms_bits",
            "cpms_zero",
            *["mill_on_share"] * bool(profile.inline_mill),
        ),
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    for location in test.locations_or_none():
        work = test.at(location=location, pollutant=PM)
        emissions, signals = {}, {}
        for condition in requirement.conditions:
            emissions[condition] = test.average(PM, "lb/ton", location=location, condition=condition)
            signals[condition] = _mean_signal(test, location, condition)
        result = work.add(weighted(test, emissions, "Particulate matter", "Y", f"{CITE}(ix)"))
        signal = work.add(weighted(test, signals, "PM CPMS signal", "X", f"{CITE}(ix)"))
        _set_cpms_limit(test, test.judge(requirement.title, result, requirement.limits[0]), signal)


def _mean_signal(test: Assessment, location: str | None, condition: str) -> Figure:
    unit = test.inputs.entries.cpms_output
    runs = test.runs_for(PM, location, condition)
    signals = [run.add(run.process("cpms_signal").described(unit=unit)) for run in runs]
    work = test.at(location=location, condition=condition, pollutant=PM)
    return test.mean(work, signals, unit, table="PM CPMS")


def _set_cpms_limit(test: Assessment, verdict: Verdict, signal: Figure) -> None:
    work = test.at(location=verdict.scope.location, pollutant=PM)
    emissions, zero = verdict.result, test.inputs.cpms_zero
    ratio = signal_ratio(emissions, signal, zero).described(unit=f"lb/ton per {signal.unit}")
    if (ratio.value is not None and ratio.value <= 0) or (
        signal.value is not None and signal.value == zero.value
    ):
        ratio = ratio.withheld("a mean signal above the zero signal, and emissions above zero, to scale from")
    limit = work.add(cpms_operating_limit(signal, zero, ratio, emissions, verdict.limit))
    limit.flag = None
    test.set_limit("pm_cpms", limit, "maximum", "30-operating-day", verdict)
    if signal.unit == "counts":
        work.add(equivalent_current(share_of_digital_scale(limit, test.inputs.cpms_bits)))
