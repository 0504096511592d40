"""How the incinerator ran in the test, and the operating limits that follow: §503.45."""

from collections.abc import Sequence

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.methods.base import Method
from stacktest.calc.rules.sludge.sheets import SludgeProfile
from stacktest.calc.trace import Figure, Term, convert, equation
from stacktest.calc.trace.checks import Criterion

TABLE = "Operation during the test"
ZERO_CELSIUS = 273.15  # K
_SCRUBBER = ("scrubber_pressure_drop", "scrubber_liquid_flow")
_CONTROLS: dict[str | None, tuple[str, ...]] = {
    "wet": _SCRUBBER,
    "wet_esp": (*_SCRUBBER, "precipitator_voltage"),
    "none": ("precipitator_voltage", "filter_pressure_drop"),
}

HIGHEST_FEED = Criterion(
    "highest_feed",
    "Test ran at the highest expected feed rate",
    "40 CFR 503.43(e)(3)(i)",
    required=True,
    advice="Test again at a higher feed rate, or ask the permitting authority to accept this one.",
)
WITHIN_DESIGN = Criterion(
    "within_design",
    "Feed rate within the design capacity",
    "40 CFR 503.43(e)(3)(i)",
    advisory=True,
    advice="Check that the rate is dry, and its unit.",
)


@equation("Fmin", "Minimum feed rate for the test", cite="40 CFR 503.43(e)(3)(i)")
def least_feed(highest: Term, share: Term) -> Term:
    return highest * share / 100


@equation("Tmax", "Combustion temperature limit", cite="40 CFR 503.45(e)")
def temperature_ceiling(temperature: Term, *, absolute: bool = False) -> Term:
    return 1.2 * (temperature + ZERO_CELSIUS) - ZERO_CELSIUS if absolute else 1.2 * temperature


@equation("O", "Control device limit", cite="40 CFR 503.45(f)")
def control_floor(average: Term, margin: Term) -> Term:
    return average * (1 - margin / 100)


def control_fields(profile: SludgeProfile) -> tuple[str, ...]:
    return _CONTROLS[profile.scrubber]


def assess(test: Assessment, stack: str | None, runs: Sequence[Method]) -> None:
    recorder = test.at(location=stack, condition="normal")

    def mean(field: str, unit: str, *, needed: int | None = 3) -> Figure:
        figures = [run.add(convert(run.process(field), unit).described(scope=None)) for run in runs]
        return test.mean(recorder, figures, unit, runs=needed if runs else None, table=TABLE)

    _check_feed(test, recorder, mean("production_rate", "Mg/day", needed=None))
    _set_ceiling(test, recorder, mean("combustion_temperature", "°F"))
    profile, specs = test.profile.entries, test.rule.process.specs()
    for field in control_fields(profile):
        if profile.scrubber == "none" and all(run.process(field).value is None for run in runs):
            continue
        average = mean(field, specs[field].unit)
        if not profile.subpart_o:
            floor = control_floor(average, test.inputs.control_margin)
            limit = floor.described(name=f"{field}_limit", title=f"{specs[field].label} limit")
            test.set_limit(field, recorder.add(limit), "minimum", "day")


def _check_feed(test: Assessment, recorder: Recorder, feed: Figure) -> None:
    inputs = test.inputs
    if inputs.has("highest_feed_rate"):
        minimum = least_feed(inputs.highest_feed_rate, inputs.least_feed_share)
        recorder.check(HIGHEST_FEED, feed, low=minimum, cell=inputs.cell("highest_feed_rate"))
    else:
        recorder.check(HIGHEST_FEED, inputs.highest_feed_rate)
    recorder.check(WITHIN_DESIGN, feed, high=test.profile.design_capacity)


def _set_ceiling(test: Assessment, recorder: Recorder, temperature: Figure) -> None:
    scale = test.inputs.entries.temperature_scale
    ceiling = temperature_ceiling(convert(temperature, "°F" if scale == "F" else "°C"), absolute=scale == "K")
    test.set_limit(
        "combustion_temperature", recorder.add(convert(recorder.add(ceiling), "°F")), "maximum", "day"
    )
