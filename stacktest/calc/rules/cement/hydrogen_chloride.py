"""HCl by stack test, with the scrubber, SO₂ or HCl CPMS limits that it sets: §63.1349(b)(6) and (8)."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.conditions import in_a_sentence
from stacktest.calc.reference.pollutants import HCL
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement.mill import mill_fields, weighted
from stacktest.calc.rules.cement.monitors import (
    THIRTY_DAYS,
    Monitor,
    mean_signals,
    process_mean,
    scaled_limit,
)
from stacktest.calc.rules.cement.sheets import TABLE_1, CementProfile
from stacktest.calc.rules.cement.stacks import design_flow_fields, main_site, over_all_stacks, side_sites
from stacktest.calc.trace import Basis, Figure
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit, Verdict

CITE = "40 CFR 63.1349(b)(6)"
SO2_CITE = "40 CFR 63.1349(b)(8)"
LIMIT = Limit(HCL, "3", "ppmvd", TABLE_1, Basis(oxygen=Decimal(7)))
CPMS_ENDED = date(2017, 7, 25)
SO2_CEMS = Monitor("SO₂ CEMS", "so2_signal", f"{SO2_CITE}(vii), Eqs. 19 and 20")
CPMS = Monitor("HCl CPMS", "hcl_signal", f"{CITE}(v), Eqs. 11c to 11e")
_WET_EITHER = ("scrubber_pressure_drop", "scrubber_liquid_flow")
_GUIDANCE = "EPA's subpart LLL guidance, October 2016"

EACH_STATE = Criterion(
    "hcl_each_state",
    "HCl in one mill state",
    TABLE_1,
    high=Decimal(LIMIT.value),
    advisory=True,
    advice="The rule does not say that HCl may be weighted by mill time. Ask the agency.",
)
ZERO_TIME = Criterion("hcl_zero_time", "HCl CPMS time on zero air", _GUIDANCE, low=2, advisory=True)
ZERO_STABLE = Criterion(
    "hcl_zero_stable", "HCl CPMS zero, change in 30 s", _GUIDANCE, high=0.1, advisory=True
)


def obstacle(profile: CementProfile, day: date) -> str | None:
    """Why the route chosen is not open to this kiln on this day."""
    if profile.hcl_route == "cpms" and day > CPMS_ENDED:
        return "The HCl CPMS option ended on July 25, 2017: §63.1349(b)(6)(v)(H)."
    if profile.hcl_route in ("scrubber", "so2") and profile.scrubber == "none":
        return (
            "Scrubber parameters and SO₂ may stand for HCl only with a wet or dry scrubber or a tray tower."
        )
    return None


def requirement(profile: CementProfile) -> Requirement:
    scrubber = (*_WET_EITHER, "scrubber_ph") if profile.scrubber == "wet" else ("sorbent_rate",)
    routes: dict[str | None, tuple[tuple[str, ...], tuple[str, ...]]] = {
        "scrubber": (scrubber, ("scrubber_window",)),
        "so2": ((SO2_CEMS.field,), ("so2_scaling", "so2_zero", "signal_mean")),
        "cpms": ((CPMS.field,), ("hcl_zero", "hcl_zero_minutes", "hcl_zero_change", "signal_mean")),
    }
    process, inputs = routes[profile.hcl_route]
    judged = ("hcl_judged",) if len(profile.conditions) > 1 else ()
    return Requirement(
        key="hcl",
        title="Hydrogen chloride",
        cite=SO2_CITE if profile.hcl_route == "so2" else CITE,
        assess=assess,
        pollutants=(HCL,),
        methods=("321",),
        limits=(LIMIT,),
        sites=(main_site(profile), *side_sites(profile, one_state=True)),
        conditions=profile.conditions,
        minutes=60 if profile.hcl_route == "so2" else None,
        supporting=("3A", "2") if side_sites(profile) else ("3A",),
        process_fields=process,
        input_fields=(*mill_fields(profile), *inputs, *judged, *design_flow_fields(profile)),
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    def mean_at(location: str | None, condition: str) -> Figure:
        return test.average(HCL, LIMIT.unit, LIMIT.basis, location=location, condition=condition)

    means = over_all_stacks(test, requirement, mean_at, f"{CITE}(iv)")
    recorder = test.at(location=test.locations_or_none()[0], pollutant=HCL)
    result = recorder.add(weighted(test, means, requirement.title, "y", "Weighted as SO₂ is in Eq. 17"))
    verdicts = _judge(test, requirement, result, means)
    for location in test.locations_or_none():
        if test.profile.entries.hcl_route == "scrubber":
            for condition in requirement.conditions:
                _set_scrubber_limits(test, requirement, location, condition, verdicts)
        else:
            _set_monitor_limit(test, requirement, location, result, verdicts)


def _judge(
    test: Assessment, requirement: Requirement, result: Figure, means: Mapping[str, Figure]
) -> list[Verdict]:
    if len(means) > 1 and test.inputs.entries.hcl_judged == "each":
        return [
            test.judge(f"{requirement.title}, {in_a_sentence(state)}", mean, LIMIT)
            for state, mean in means.items()
        ]
    # Only for the CPMS does the rule itself weight HCl by mill time: (b)(6)(v)(A).
    if len(means) > 1 and test.profile.entries.hcl_route != "cpms":
        for state, mean in means.items():
            test.at(condition=state, pollutant=HCL).check(EACH_STATE, mean)
    return [test.judge(requirement.title, result, LIMIT)]


def _set_monitor_limit(
    test: Assessment, requirement: Requirement, location: str | None, result: Figure, verdicts: list[Verdict]
) -> None:
    inputs, by_so2 = test.inputs, test.profile.entries.hcl_route == "so2"
    monitor = SO2_CEMS if by_so2 else CPMS
    recorder = test.at(location=location, pollutant=monitor.name)
    signals = mean_signals(test, requirement, monitor, location)
    cite = f"{SO2_CITE}(vi), Eq. 17" if by_so2 else f"{CITE}(v), Eq. 11g"
    signal = recorder.add(weighted(test, signals, monitor.name, "x", cite))
    if by_so2 and not inputs.entries.so2_scaling:
        limit = recorder.add(
            signal.described(
                name="operating_limit", title=f"{monitor.name} operating limit", symbol="O", cite=cite
            )
        )
    else:
        zero = inputs.so2_zero if by_so2 else inputs.hcl_zero
        limit, _ = scaled_limit(recorder, monitor, signal, zero, result, verdicts[0].limit)
    test.set_limit("so2" if by_so2 else "hcl_cpms", limit, "maximum", THIRTY_DAYS, *verdicts)
    if not by_so2:
        recorder.check(ZERO_TIME, inputs.hcl_zero_minutes)
        recorder.check(ZERO_STABLE, inputs.hcl_zero_change)


def _set_scrubber_limits(
    test: Assessment, requirement: Requirement, location: str | None, condition: str, verdicts: list[Verdict]
) -> None:
    """From the runs that met the limit. A wet scrubber needs pH, and pressure drop or liquid flow or both."""
    runs = [
        run
        for run in test.runs_for(HCL, location, condition)
        if (run.express(HCL, LIMIT.unit, LIMIT.basis).settled or 0) <= Decimal(LIMIT.value)
    ]
    recorded = [field for field in _WET_EITHER if any(run.process(field).value is not None for run in runs)]
    recorder = test.at(location=location, condition=condition, pollutant=HCL)
    for field in requirement.process_fields:
        if field in _WET_EITHER and recorded and field not in recorded:
            continue
        mean = process_mean(test, recorder, runs, field, "Scrubber")
        title = f"{test.rule.process.specs()[field].label} limit"
        limit = recorder.add(mean.described(name=f"{field}_limit", title=title, cite=f"{CITE}(i)(B)"))
        if not runs:
            limit = recorder.add(limit.withheld("a run that met the HCl limit in this state"))
        test.set_limit(field, limit, "minimum", test.inputs.entries.scrubber_window, *verdicts)
