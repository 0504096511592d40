"""The plant's total hydrocarbon monitor: §503.45(a)(2). Its duties do not bear on the stack results."""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.rules.sludge.sheets import SludgeProfile
from stacktest.calc.trace.checks import Criterion

CITE = "40 CFR 503.45(a)(2)"
FIELDS = ("monitor_by_propane", "monitor_line_temperature", "monitor_calibration_hours")
_ADVICE = "This is a duty of the plant's monitor. The test's own results stand."
DETECTOR = Criterion(
    "monitor_detector",
    "Plant's THC monitor: flame ionization, calibrated with propane",
    CITE,
    required=True,
    advice=_ADVICE,
)
LINE = Criterion(
    "monitor_line", "Plant's THC monitor: heated line", CITE, low=150, required=True, advice=_ADVICE
)
CALIBRATION = Criterion(
    "monitor_calibration",
    "Plant's THC monitor: operating hours between calibrations",
    CITE,
    high=24,
    required=True,
    advice=_ADVICE,
)


def fields(profile: SludgeProfile) -> tuple[str, ...]:
    return FIELDS if profile.exit_gas_monitor == "thc" else ()


def assess(test: Assessment) -> None:
    if not fields(test.profile.entries):
        return
    recorder, inputs = test.at(pollutant="THC monitor"), test.inputs
    answer = inputs.entries.monitor_by_propane
    observed = {True: "yes", False: "no", None: "not recorded"}[answer]
    recorder.confirm(DETECTOR, answer, observed, "yes", cell=inputs.cell("monitor_by_propane"))
    recorder.check(LINE, inputs.monitor_line_temperature)
    recorder.check(CALIBRATION, inputs.monitor_calibration_hours)
