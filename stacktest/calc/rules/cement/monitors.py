"""What the plant's monitors read during the runs, and the 75% scaling that three operating limits share."""

from collections.abc import Sequence
from typing import NamedTuple

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.methods.base import Method
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement.stacks import one_run_each
from stacktest.calc.rules.shared.matching import stack_reading
from stacktest.calc.rules.shared.weighting import weighted_mean
from stacktest.calc.trace import Figure, Term, choose, equation

THIRTY_DAYS = "30-operating-day"


class Monitor(NamedTuple):
    """Its figures and checks are filed under `name`, so that a fault in them leaves the verdict standing."""

    name: str
    field: str  # of the process sheet
    cite: str  # of its operating limit


@equation("X", "Test average, weighted by sampling time")
def pooled_mean(averages: Sequence[Term], minutes: Sequence[Term]) -> Term:
    return weighted_mean(averages, minutes)


@equation("R", "Emissions per unit of signal", unit="")
def signal_ratio(emissions: Term, signal: Term, zero: Term) -> Term:
    return emissions / (signal - zero)


@equation("O", "Operating limit")
def operating_limit(signal: Term, zero: Term, ratio: Term, emissions: Term, limit: Term) -> Term:
    return choose(emissions < 0.75 * limit, zero + 0.75 * limit / ratio, signal)


def process_mean(
    test: Assessment, recorder: Recorder, runs: Sequence[Method], field: str, table: str, *, unit: str = ""
) -> Figure:
    """The average of a process value over the runs. The verdict that it goes with has counted them."""
    unit = unit or test.rule.process.specs()[field].unit
    figures = [run.add(stack_reading(run, field).described(unit=unit)) for run in runs]
    return test.mean(recorder, figures, unit, runs=None, table=table)


def mean_signals(
    test: Assessment, requirement: Requirement, monitor: Monitor, location: str | None, *, unit: str = ""
) -> dict[str, Figure]:
    """The monitor's test average in each condition."""
    means: dict[str, Figure] = {}
    for condition in requirement.conditions:
        recorder = test.at(location=location, condition=condition, pollutant=monitor.name)
        runs = one_run_each(test, requirement.pollutants, location, condition)
        means[condition] = mean = process_mean(test, recorder, runs, monitor.field, monitor.name, unit=unit)
        if runs and test.inputs.entries.signal_mean == "pooled":
            means[condition] = recorder.add(pooled_mean(mean.inputs, [run.minutes for run in runs]))
    return means


def scaled_limit(
    recorder: Recorder, monitor: Monitor, signal: Figure, zero: Figure, emissions: Figure, limit: Figure
) -> tuple[Figure, Figure]:
    """The limit, scaled up where emissions are under 75% of theirs, and the ratio that it is scaled by."""
    message = "The average signal must be above the signal at zero. Check the zero and the run averages."
    signal = recorder.possible(signal, message, above=zero, cell=zero.source)
    ratio = signal_ratio(emissions, signal, zero).described(
        unit=f"{emissions.unit} per {signal.unit}", cite=monitor.cite
    )
    if ratio.value == 0:
        ratio = ratio.withheld("emissions above zero to scale from")
    scaled = operating_limit(signal, zero, recorder.add(ratio), emissions, limit)
    return recorder.add(
        scaled.described(title=f"{monitor.name} operating limit", cite=monitor.cite, flag=None)
    ), ratio
