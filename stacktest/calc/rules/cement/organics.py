"""Total organic HAP, and the THC operating limit that the test sets: §63.1349(b)(7)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.methods.base import Method
from stacktest.calc.reference.pollutants import MP_XYLENE, ORGANIC_HAP
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement.mill import mill_fields, weighted
from stacktest.calc.rules.cement.monitors import THIRTY_DAYS, Monitor, mean_signals
from stacktest.calc.rules.cement.sheets import TABLE_1, CementProfile
from stacktest.calc.rules.cement.stacks import (
    design_flow_fields,
    main_site,
    one_run_each,
    over_all_stacks,
    side_sites,
)
from stacktest.calc.trace import Basis, Figure, Term, choose, equation, maximum, missing_figure, total
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit, Verdict

CITE = "40 CFR 63.1349(b)(7)"
WEIGHTING = "40 CFR 63.1348(a)(4)(iv) and (v)"
COELUTING = ("m-Xylene", "p-Xylene")
COMPOUNDS = (
    "Formaldehyde",
    "Benzene",
    "Toluene",
    "Styrene",
    *COELUTING,
    "o-Xylene",
    "Acetaldehyde",
    "Naphthalene",
)
SCALED_BELOW = 9  # ppmvd: 75% of the limit
CEMS = Monitor("THC CEMS", "thc_signal", f"{CITE}(viii) and (ix), Eqs. 13 and 14")

DETECTION_LEVEL = Criterion(
    "detection_level",
    "Result above zero, or its detection level",
    "40 CFR 63.1341",
    advice="A compound that is not found counts at its detection level. Enter that, as in <0.05.",
)
LOW_SCALE = Criterion(
    "thc_low_scale",
    "THC CEMS scale for a scaled limit",
    f"{CITE}(iv)",
    high=60,
    required=True,
    advice="With organic HAP under 9 ppmvd, the scale may be no more than 60 ppmvw as propane.",
)
SCALE_REACH = Criterion(
    "thc_scale_reach",
    "THC CEMS scale reaches twice the highest test average",
    f"{CITE}(vi)",
    required=True,
    advice="This may take a second, higher range.",
)


@equation("Yi", "Total organic HAP", cite="40 CFR 63.1341")
def total_organic_hap(compounds: Sequence[Term]) -> Term:
    """A non-detect counts at its detection level."""
    return total(compounds)


@equation("C", "Highest result among the methods")
def highest_of_methods(results: Sequence[Term]) -> Term:
    return maximum(*results)


@equation("T", "THC operating limit", cite=CEMS.cite)
def thc_operating_limit(thc: Term, organic_hap: Term, current: Term | None) -> Term:
    unscaled = thc if current is None else maximum(thc, current)
    return choose(organic_hap < SCALED_BELOW, SCALED_BELOW / organic_hap * thc, unscaled)


@equation("2X", "Twice the highest test-average THC", cite=f"{CITE}(vi)")
def least_scale(means: Sequence[Term]) -> Term:
    return 2 * maximum(*means)


def requirement(profile: CementProfile) -> Requirement:
    basis = Basis(oxygen=Decimal(7)) if profile.source == "kiln" else Basis()
    return Requirement(
        key="organic_hap",
        title="Total organic HAP",
        cite=CITE,
        assess=assess,
        pollutants=(*COMPOUNDS, MP_XYLENE, ORGANIC_HAP),
        methods=("320", "18", "D6348"),
        limits=(Limit(ORGANIC_HAP, "12", "ppmvd", f"{TABLE_1}, note 4", basis),),
        sites=(main_site(profile), *side_sites(profile, one_state=True)),
        conditions=profile.conditions,
        minutes=60,
        supporting=("3A", "2") if side_sites(profile) else () if basis.oxygen is None else ("3A",),
        process_fields=(CEMS.field,),
        input_fields=(
            *mill_fields(profile),
            *("thc_scale", "thc_high_scale", "thc_current_limit", "signal_mean"),
            *design_flow_fields(profile),
        ),
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    means = over_all_stacks(test, requirement, partial(_mean, test, requirement), f"{CITE}(v)")
    recorder = test.at(location=test.locations_or_none()[0], pollutant=ORGANIC_HAP)
    result = recorder.add(weighted(test, means, requirement.title, "y", WEIGHTING))
    verdict = test.judge(requirement.title, result, requirement.limits[0])
    for location in test.locations_or_none():
        signals = mean_signals(test, requirement, CEMS, location)
        _set_thc_limit(test, test.at(location=location, pollutant=CEMS.name), verdict, signals)


def _mean(test: Assessment, requirement: Requirement, location: str | None, condition: str) -> Figure:
    basis = requirement.limits[0].basis
    measuring = {name: test.runs_for(name, location, condition) for name in requirement.pollutants}
    for name in measuring:
        test.results(name, "ppmvd", basis, location=location, condition=condition)
    totals = [
        test.at(location=location, condition=condition, number=run.run.number, pollutant=ORGANIC_HAP).add(
            _run_total(run, measuring, basis)
        )
        for run in one_run_each(test, requirement.pollutants, location, condition)
    ]
    recorder = test.at(location=location, condition=condition, pollutant=ORGANIC_HAP)
    return test.mean(recorder, totals, "ppmvd", basis, table=requirement.title)


def _run_total(run: Method, measuring: Mapping[str, list[Method]], basis: Basis) -> Figure:
    """From every method's run of the same number. A typed total stands for the nine compounds."""
    found = {}
    for name, runs in measuring.items():
        mates = [
            mate for mate in runs if mate.run.number == run.run.number and name in mate.emissions.measured
        ]
        if results := [mate.express(name, "ppmvd", basis) for mate in mates]:
            found[name] = highest_of_methods(results) if len(results) > 1 else results[0]
    names: Sequence[str] = COMPOUNDS
    if ORGANIC_HAP in found:
        names = [ORGANIC_HAP]
    elif MP_XYLENE in found and not all(name in found for name in COELUTING):
        names = [*(name for name in COMPOUNDS if name not in COELUTING), MP_XYLENE]
    for name in names:
        if name in found and (value := found[name].value) is not None and value <= 0:
            recorder = run.test.at(
                location=run.run.location, condition=run.run.condition, number=run.run.number
            )
            recorder.about(ORGANIC_HAP).confirm(
                DETECTION_LEVEL, False, "zero or less", "above zero", figure=found[name], detail=name
            )
    return total_organic_hap(
        [
            found.get(name)
            or missing_figure("result", name, "C", "ppmvd", run.naming(f"a result for {name}"), basis=basis)
            for name in names
        ]
    )


def _set_thc_limit(
    test: Assessment, recorder: Recorder, verdict: Verdict, signals: Mapping[str, Figure]
) -> None:
    inputs, result = test.inputs, verdict.result
    thc = recorder.add(weighted(test, signals, "THC", "x", f"{CITE}(x), Eq. 15"))
    thc = recorder.possible(
        thc, "The average THC reading must be above zero to set a limit from it.", above=0
    )
    current = inputs.thc_current_limit if inputs.has("thc_current_limit") else None
    limit = thc_operating_limit(thc, result, current).described(basis=Basis(compound="propane"), flag=None)
    test.set_limit("thc", recorder.add(limit), "maximum", THIRTY_DAYS, verdict)
    if result.settled is not None and result.settled < SCALED_BELOW:
        recorder.check(LOW_SCALE, inputs.thc_scale)
    top = inputs.thc_high_scale if inputs.has("thc_high_scale") else inputs.thc_scale
    if thc.value is not None:
        recorder.check(SCALE_REACH, top, low=least_scale(list(signals.values())))
