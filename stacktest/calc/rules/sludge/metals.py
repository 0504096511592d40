"""Control efficiencies, and the limits on five metals in the sludge that follow from them: §503.43."""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.methods.base import Method
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.shared.matching import rates_over_stacks
from stacktest.calc.rules.sludge import monitor, operation
from stacktest.calc.rules.sludge.analyses import highest_month, monthly_means, parameter_of
from stacktest.calc.rules.sludge.sheets import METALS, SludgeProfile
from stacktest.calc.rules.sludge.stack_height import ALWAYS_CREDITED, check_modeled_height, required_height
from stacktest.calc.trace import Figure, Term, cited, convert, equation, maximum
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.non_detects import has_non_detects, lower_bound
from stacktest.calc.trace.terms import exact

CITE = "40 CFR 503.43"
HEXAVALENT = "Hexavalent chromium"
SECONDS_A_DAY = 86_400
TABLE_1 = {"Arsenic": "0.023", "Cadmium": "0.057", "Nickel": "2.0"}
TABLE_2 = {
    ("fluidized_bed", "wet"): "0.65",
    ("fluidized_bed", "wet_esp"): "0.23",
    ("other", "wet"): "0.064",
    ("other", "wet_esp"): "0.016",
}
_RSC = ("risk_specific_concentration", "Risk specific concentration", "RSC")

FEED_DETECTED = Criterion(
    "feed_detected",
    "Metal detected in the sludge fed",
    "40 CFR 503.41(d)",
    advice="A detection limit overstates the feed, and so the limit. Analyze to a lower level.",
)
RUN_EFFICIENCY = Criterion(
    "run_efficiency",
    "Control efficiency of the run",
    "40 CFR 503.41(d)",
    low=0,
    advisory=True,
    advice="More left the stack than was fed. Check the feed rate, the analysis and their units.",
)
NAAQS_AUTHORITY = Criterion(
    "naaqs_authority",
    "Authority for the lead NAAQS",
    f"{CITE}(c)(1)",
    advisory=True,
    advice="Name the section or permit condition that gives this value.",
)


@equation("Min", "Fed with the sludge", unit="g/h", cite="40 CFR 503.41(d)")
def metal_fed(sludge: Term, concentration: Term) -> Term:
    """Mg/h times mg/kg is g/h."""
    return sludge * concentration


@equation("CE", "Control efficiency", unit="%", cite="40 CFR 503.41(d)")
def control_efficiency(fed: Term, emitted: Term) -> Term:
    return 100 * (fed - emitted) / fed


@equation("C", "Limit in the sludge", unit="mg/kg", cite=f"{CITE}(c)(1), Eq. 4")
def lead_limit(naaqs: Term, dispersion: Term, efficiency: Term, feed: Term) -> Term:
    return 0.1 * naaqs * SECONDS_A_DAY / (dispersion * (1 - efficiency / 100) * feed)


@equation("C", "Limit in the sludge", unit="mg/kg", cite=f"{CITE}(d)(1), Eq. 5")
def metal_limit(risk: Term, dispersion: Term, efficiency: Term, feed: Term) -> Term:
    return risk * SECONDS_A_DAY / (dispersion * (1 - efficiency / 100) * feed)


@equation("Cr", "Minimum total chromium", cite="Non-detects as zero")
def least_chromium(detected: Term, hexavalent: Term) -> Term:
    return maximum(detected, hexavalent)


@equation("r", "Hexavalent fraction of the chromium", unit="", cite=f"{CITE}(d)(3)")
def measured_fraction(hexavalent: Term, chromium: Term) -> Term:
    return hexavalent / chromium


@equation("RSC", "Risk specific concentration", unit="µg/m³", cite=f"{CITE}(d)(3), Eq. 6")
def risk_specific_concentration(fraction: Term) -> Term:
    return 0.0085 / fraction


def requirement(profile: SludgeProfile) -> Requirement:
    return Requirement(
        key="metals",
        title="Metals in the sludge",
        cite=f"{CITE}(c) to (e)",
        assess=assess,
        pollutants=METALS,
        methods=("29",),
        process_fields=(
            *("production_rate", "production_unit", *map(str.lower, METALS), "combustion_temperature"),
            *operation.control_fields(profile),
        ),
        input_fields=(
            *("site_feed_rate", "site_feed_basis", "highest_feed_rate"),
            *("dispersion_factor", "stack_height", "creditable_height", "modelled_height"),
            *([] if profile.scrubber == "none" else ["chromium_by"]),
            *("hexavalent_fraction", "analyses", "lead_naaqs", "lead_naaqs_authority"),
            *("temperature_scale", "least_feed_share"),
            *([] if profile.subpart_o else ["control_margin"]),
            *monitor.fields(profile),
        ),
    )


def assess(test: Assessment, requirement: Requirement) -> None:
    stack = test.locations_or_none()[0]
    dispersion = _dispersion_factor(test)
    months = monthly_means(test, test.inputs)
    for metal in METALS:
        recorder = test.at(location=stack, pollutant=metal)
        site = (dispersion, _efficiency(test, metal), test.inputs.site_feed_rate)
        if metal == "Lead":
            limit = lead_limit(_naaqs(test, recorder), *site)
        else:
            limit = metal_limit(_risk(test, recorder, metal), *site)
        limit = recorder.add(
            limit.described(name="sludge_limit", title=f"{metal} limit in the sludge", flag=None)
        )
        test.set_limit(parameter_of(metal), limit, "maximum", "month")
        if months[metal]:
            highest = highest_month(test.about(metal), months[metal])
            test.judge(highest.title, highest, limit)
    runs = {run.run.number: run for metal in METALS for run in test.runs_for(metal, stack, "normal")}
    monitor.assess(test)
    operation.assess(test, stack, [runs[number] for number in sorted(runs)])


def _dispersion_factor(test: Assessment) -> Figure:
    """Filed apart, so that a model run at the wrong height holds back the limits and nothing else."""
    inputs, recorder = test.inputs, test.at(pollutant="Dispersion model")
    if inputs.has("stack_height"):
        creditable = inputs.creditable_height
        if inputs.has("creditable_height") and inputs.entries.creditable_height > inputs.entries.stack_height:
            creditable = recorder.refuse(
                creditable, "The creditable height cannot be more than the actual height."
            )
        required = recorder.add(required_height(inputs.stack_height, creditable))
        if inputs.has("modelled_height") or inputs.entries.stack_height > ALWAYS_CREDITED:
            check_modeled_height(recorder, inputs.modelled_height, required)
    return recorder.add(inputs.dispersion_factor.described(cite="40 CFR 503.41(e)"))


def _efficiency(test: Assessment, metal: str) -> Figure:
    """Run by run and then the average: pooling the masses gives another number."""
    stacks = test.locations_or_none()
    recorder = test.at(location=stacks[0], condition="normal", pollutant=metal)
    fed, emitted, efficiencies = [], [], []
    for run, rate in rates_over_stacks(test, stacks, metal, "g/h", "normal", "40 CFR 503.41(d)"):
        fed.append(_fed(run, metal))
        emitted.append(_emitted(run, metal, rate))
        efficiency = run.about(metal).add(control_efficiency(fed[-1], emitted[-1]).described(flag=None))
        if efficiency.value is not None and efficiency.value < 0:
            run.about(metal).check(RUN_EFFICIENCY, efficiency)
        efficiencies.append(efficiency)
    for figures in (fed, emitted):
        test.mean(recorder, figures, "g/h", runs=None, table="Control efficiency")
    mean = test.mean(recorder, efficiencies, "%", table="Control efficiency")
    if mean.value is not None and mean.value < 0:
        return recorder.refuse(mean, RUN_EFFICIENCY.advice)
    return mean


def _fed(run: Method, metal: str) -> Figure:
    recorder = run.about(metal)
    concentration = recorder.possible(
        run.process(metal.lower()), "An efficiency needs some of the metal in the sludge fed.", above=0
    )
    if has_non_detects(concentration):
        recorder.confirm(FEED_DETECTED, False, "not detected", "detected", cell=concentration.source)
    return recorder.add(metal_fed(convert(run.process("production_rate"), "Mg/h"), concentration))


def _emitted(run: Method, metal: str, rate: Figure) -> Figure:
    rate = rate.described(name="metal_emitted", title="Leaving the stack", symbol="Mout", scope=None)
    message = (
        "With none in the stack gas the limit has no bound. Enter a non-detect with its limit, as in <0.05."
    )
    return run.about(metal).possible(rate, message, above=0)


def _naaqs(test: Assessment, recorder: Recorder) -> Figure:
    entries = test.inputs.entries
    authority = entries.lead_naaqs_authority or (
        "40 CFR 50.16" if entries.lead_naaqs == exact("0.15") else ""
    )
    if not authority:
        recorder.confirm(
            NAAQS_AUTHORITY, False, "not named", "named", cell=test.inputs.cell("lead_naaqs_authority")
        )
    return test.inputs.lead_naaqs.described(cite=authority)


def _risk(test: Assessment, recorder: Recorder, metal: str) -> Figure:
    profile, inputs = test.profile.entries, test.inputs
    if metal in TABLE_1:
        return cited(*_RSC, TABLE_1[metal], "µg/m³", f"{CITE}, Table 1")
    listed = TABLE_2.get((profile.furnace, profile.scrubber))
    if listed and inputs.entries.chromium_by == "table":
        return cited(*_RSC, listed, "µg/m³", f"{CITE}, Table 2")
    fraction = (
        inputs.hexavalent_fraction
        if inputs.has("hexavalent_fraction")
        else _measured_fraction(test, recorder)
    )
    return risk_specific_concentration(fraction)


def _measured_fraction(test: Assessment, recorder: Recorder) -> Figure:
    hexavalent, chromium = (
        test.average(name, "µg/dscm", location=recorder.scope.location) for name in (HEXAVALENT, "Chromium")
    )
    if has_non_detects(chromium):
        # A detection limit in the total would lower the fraction, and so raise the limit.
        runs = test.results("Chromium", "µg/dscm", location=recorder.scope.location, condition="normal")
        place = test.at(location=recorder.scope.location, condition="normal", pollutant="Chromium")
        found = test.mean(place, [lower_bound(result) for result in runs], "µg/dscm")
        chromium = least_chromium(found, hexavalent)
    fraction = measured_fraction(hexavalent, chromium)
    if fraction.settled is not None and fraction.settled > 1:
        return recorder.refuse(fraction, "There cannot be more hexavalent chromium than chromium in all.")
    return recorder.possible(
        fraction, "Enter a hexavalent non-detect with its limit, as in <0.05, not as 0.", above=0
    )
