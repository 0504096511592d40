"""The test average of a parameter that is logged at least every 15 minutes in each run: §63.4567."""

from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.rules.coating.process import holder_of
from stacktest.calc.rules.shared.matching import Match
from stacktest.calc.trace import Figure, Term, equation, mean, missing_figure
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Direction

CITE = "40 CFR 63.4567"
DAY = timedelta(days=1)
READING_GAP = Criterion(
    "reading_gap",
    "Longest time without a reading",
    CITE,
    high=15,
    unit="min",
    required=True,
    advice="Log the parameter at least every 15 minutes, from the run's start to its end.",
)
WITHIN_RUN = Criterion(
    "reading_in_run",
    "Readings fall within the run",
    CITE,
    advisory=True,
    advice="Readings with no time, or outside the run, are left out of the average.",
)


class Parameter(NamedTuple):
    name: str
    title: str
    unit: str
    direction: Direction
    paragraph: str
    device: str
    table: str
    read: Callable[[Cells], Figure]
    selects: Callable[[Cells], bool] = lambda row: True


@equation("X", "Average of the readings")
def reading_average(readings: list[Figure]) -> Term:
    return mean(readings)


def average_over_test(test: Assessment, parameter: Parameter, matches: list[Match]) -> Figure:
    """Its checks belong to the device, so that a gap in the log leaves the efficiency standing."""
    name, title, unit, cite = parameter.name, parameter.title, parameter.unit, f"{CITE}{parameter.paragraph}"
    pooled: list[Figure] = []
    run_means = []
    device = test.at(location=f"{parameter.device} monitor", condition="normal")
    for match in matches:
        number = match.recorder.scope.number
        recorder = test.at(location=device.scope.location, condition="normal", number=number)
        absent = missing_figure(name, title, "X", unit, f"{title.lower()} readings (run {number})")
        readings = _readings(device, parameter, match)
        run_mean = recorder.add(
            reading_average(readings).described(name=name, title=title, cite=cite) if readings else absent
        )
        pooled += readings or [run_mean]
        run_means.append(recorder.for_reading(run_mean))
    shown_in = run_means[0].unit if run_means else unit
    average = test.mean(device, run_means, shown_in, runs=None, table="Operating parameters")
    if pooled and test.inputs.entries.test_average == "readings":
        average = device.for_reading(
            device.add(reading_average(pooled).described(name=f"pooled_{name}", cite=cite))
        )
    return test.add(device.add(average).described(name=f"{name}_limit", title=title, symbol="O", cite=cite))


def _readings(recorder: Recorder, parameter: Parameter, match: Match) -> list[Figure]:
    process = holder_of(match, parameter.table).process_cells
    rows = [row for row in process.rows(parameter.table) if parameter.selects(row)]
    logged = [(row, figure) for row in rows if (figure := parameter.read(row)).value is not None]
    detail = f"{parameter.title}, run {match.recorder.scope.number}"
    gap = missing_figure("reading_gap", READING_GAP.title, "Δt", "min", "the run's date, start and end time")
    if match.period:
        start, end = match.period
        offsets = [(_offset(start, row), figure) for row, figure in logged]
        within = [(offset, figure) for offset, figure in offsets if offset <= end - start]
        if left_out := len(logged) - len(within):
            cell = process.cell(parameter.table)
            recorder.confirm(WITHIN_RUN, False, f"{left_out} left out", "none", cell=cell, detail=detail)
        marks = sorted([timedelta(), *(offset for offset, _ in within), end - start])
        longest = max(later - earlier for earlier, later in pairwise(marks))
        gap = Figure("reading_gap", gap.title, gap.symbol, "min", Decimal(int(longest.total_seconds())) / 60)
        readings = [figure for _, figure in within]
    else:
        readings = [figure for _, figure in logged]
    recorder.check(READING_GAP, gap, cell=process.cell(parameter.table), detail=detail)
    return readings


def _offset(start: datetime, row: Cells) -> timedelta:
    """Time since the run began, across midnight. A reading with no time falls outside any run."""
    if row.entries.time is None:
        return DAY
    return (datetime.combine(start.date(), row.entries.time) - start) % DAY
