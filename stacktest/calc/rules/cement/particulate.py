"""Particulate matter, and the PM CPMS operating limit that the test sets: §63.1349(b)(1)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.reference.pollutants import PM
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement.mill import mill_fields, weighted
from stacktest.calc.rules.cement.monitors import THIRTY_DAYS, Monitor, mean_signals, scaled_limit
from stacktest.calc.rules.cement.sheets import TABLE_1, CementProfile
from stacktest.calc.rules.cement.stacks import (
    check_unlisted_stacks,
    main_site,
    main_stacks,
    side_sites,
    side_stacks,
)
from stacktest.calc.rules.shared.matching import rates_over_stacks
from stacktest.calc.trace import Constant, Figure, Term, convert, equation, missing_figure, total
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit, Verdict

CITE = "40 CFR 63.1349(b)(1)"
EXISTING_LIMIT = Limit(PM, "0.07", "lb/ton", TABLE_1)
NEW_LIMIT = Limit(PM, "0.02", "lb/ton", TABLE_1)
FEED_PER_CLINKER = 1.65  # fixed by the rule, whatever the plant's own ratio
CPMS = Monitor("PM CPMS", "cpms_signal", f"{CITE}(iii) and (iv), Eqs. 4 to 6")

_JOINING = ("cooler_exhaust", "bypass_exhaust", "coal_mill_exhaust")
_DETAILS = (
    "cpms_make",
    "cpms_model",
    "cpms_serial",
    "cpms_principle",
    "cpms_span",
    "cpms_zero",
    "cpms_zero_method",
)

DETAILS = Criterion(
    "cpms_details",
    "PM CPMS details",
    f"{CITE}(vii)",
    advisory=True,
    advice="The test report must describe the instrument and its zero.",
)
SIGNAL_RANGE = Criterion(
    "cpms_signal_range",
    "PM CPMS signal within its output range",
    f"{CITE}(i)(A)",
    advice="Check the run averages, and whether the output is in mA or counts.",
)
REACH = Criterion(
    "cpms_reach",
    "PM CPMS signal at three times the limit",
    f"{CITE}(i)(B)",
    advisory=True,
    advice="The range must reach three times the PM limit. By this test's ratio it ends short of that.",
)


@equation("L", "Alternative PM limit", unit="lb/ton", cite="40 CFR 63.1343(b)(2), Eqs. 1 and 2")
def alternative_limit(grains: Term, flows: Sequence[Term]) -> Term:
    return grains * FEED_PER_CLINKER * total(flows) / 7000


@equation("E", "Emissions from all stacks", unit="lb/ton", cite=f"{CITE}(viii), Eq. 8")
def combined_emissions(rate: Term, clinker: Term) -> Term:
    return rate / clinker


@equation("X3", "Signal at three times the PM limit", cite=f"{CITE}(i)(B)")
def signal_at_three_limits(zero: Term, ratio: Term, limit: Term) -> Term:
    return zero + 3 * limit / ratio


@equation("N", "Full scale", unit="counts", cite=f"{CITE}(i)(A)")
def digital_scale(bits: Term) -> Term:
    return 2**bits


@equation("O%", "PM CPMS operating limit, share of scale", unit="%", cite=f"{CITE}(i)(A)")
def share_of_digital_scale(counts: Term, scale: Term) -> Term:
    return 100 * counts / scale


@equation("O(mA)", "PM CPMS operating limit, as current", unit="mA", cite=f"{CITE}(i)(A)")
def equivalent_current(share: Term) -> Term:
    return 4 + 16 * share / 100


def requirement(profile: CementProfile) -> Requirement:
    combined = profile.source == "kiln" and profile.combined_exhaust
    fields = [*mill_fields(profile), *_DETAILS, "cpms_output", "cpms_bits", "signal_mean"]
    if len(profile.conditions) > 1:
        fields.append("scaling_order")
    if combined:
        fields += ["kiln_exhaust", *_JOINING, "scaling_limit"]
    return Requirement(
        key="pm",
        title="Particulate matter",
        cite=CITE,
        assess=assess,
        pollutants=(PM,),
        methods=("5", "5I"),
        limits=() if combined else (_table_limit(profile),),
        sites=(main_site(profile), *side_sites(profile)),
        conditions=profile.conditions,
        volume=Decimal(2 if profile.new_source else 1),
        process_fields=("production_rate", "production_unit", CPMS.field),
        input_fields=tuple(fields),
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    check_unlisted_stacks(test, requirement)
    stacks = [stack.location for stack in (*main_stacks(test), *side_stacks(test, requirement))]
    means: dict[str, Figure] = {state: _mean(test, stacks, state) for state in requirement.conditions}
    recorder = test.at(location=stacks[0], pollutant=PM)
    result = recorder.add(weighted(test, means, "Particulate matter", "Y", f"{CITE}(ix)"))
    verdict = test.judge(
        requirement.title, result, next(iter(requirement.limits), None) or _alternative(test)
    )
    for location in test.locations_or_none():
        _set_cpms_limit(test, requirement, verdict, means, location)
    needs = [test.rule.inputs.specs()[name].label for name in _DETAILS if not test.inputs.has(name)]
    observed = f"needs {'; '.join(needs)}" if needs else "recorded"
    cell = test.inputs.cell(next((name for name in _DETAILS if not test.inputs.has(name)), _DETAILS[0]))
    test.at(pollutant=CPMS.name).confirm(DETAILS, not needs, observed, "recorded", cell=cell)


def _table_limit(profile: CementProfile) -> Limit:
    return NEW_LIMIT if profile.new_source else EXISTING_LIMIT


def _alternative(test: Assessment) -> Figure:
    joining = [test.inputs.figure(name) for name in _JOINING if test.inputs.has(name)]
    needs = "the flow of an exhaust that joins the kiln's"
    flows = [
        test.inputs.kiln_exhaust,
        *(joining or [missing_figure("flow", "Joining exhaust", "Q", "", needs)]),
    ]
    return alternative_limit(Constant("0.002" if test.profile.entries.new_source else "0.006"), flows)


def _mean(test: Assessment, stacks: Sequence[str | None], condition: str) -> Figure:
    main, *others = stacks
    if not others:
        return test.average(PM, "lb/ton", location=main, condition=condition)
    figures = [
        run.about(PM).add(combined_emissions(rate, convert(run.process("production_rate"), "ton/h")))
        for run, rate in rates_over_stacks(test, stacks, PM, "lb/h", condition, f"{CITE}(viii)")
    ]
    recorder = test.at(location=main, condition=condition, pollutant=PM)
    return test.mean(recorder, figures, "lb/ton", table="Particulate matter, all stacks")


def _set_cpms_limit(
    test: Assessment,
    requirement: Requirement,
    verdict: Verdict,
    means: Mapping[str, Figure],
    location: str | None,
) -> None:
    recorder, inputs = test.at(location=location, pollutant=CPMS.name), test.inputs
    signals = mean_signals(test, requirement, CPMS, location, unit=inputs.entries.cpms_output)
    signal = recorder.add(weighted(test, signals, "PM CPMS signal", "X", f"{CITE}(ix)"))
    standard = verdict.limit
    if not requirement.limits and inputs.entries.scaling_limit == "table":
        standard = _table_limit(test.profile.entries).figure()
    if len(signals) > 1 and inputs.entries.scaling_order == "each":
        scaled = {
            state: scaled_limit(
                test.at(location=location, condition=state, pollutant=CPMS.name),
                CPMS,
                signals[state],
                inputs.cpms_zero,
                means[state],
                standard,
            )
            for state in signals
        }
        limits = {state: limit for state, (limit, _) in scaled.items()}
        limit, ratio = (
            recorder.add(weighted(test, limits, "PM CPMS operating limit", "O", CPMS.cite)),
            scaled["mill_on"][1],
        )
    else:
        limit, ratio = scaled_limit(recorder, CPMS, signal, inputs.cpms_zero, verdict.result, standard)
    test.set_limit("pm_cpms", limit, "maximum", THIRTY_DAYS, verdict)
    _check_range(test, recorder, signals, limit, signal_at_three_limits(inputs.cpms_zero, ratio, standard))


def _check_range(
    test: Assessment, recorder: Recorder, signals: Mapping[str, Figure], limit: Figure, reach: Figure
) -> None:
    digital = limit.unit == "counts"
    top = recorder.add(digital_scale(test.inputs.cpms_bits)) if digital else 20
    if isinstance(top, Figure):
        recorder.add(equivalent_current(share_of_digital_scale(limit, top)))
    known = [signal for signal in signals.values() if signal.value is not None]
    if known:
        recorder.check(SIGNAL_RANGE, max(known, key=lambda signal: signal.value or 0), high=top)
    recorder.check(REACH, reach.described(flag=None), high=top)
