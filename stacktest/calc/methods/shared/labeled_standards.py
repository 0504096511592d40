"""Method 23's labeled standards: their recoveries, and the correction that low ones call for."""

import re
from dataclasses import replace
from datetime import date

from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.base import Method
from stacktest.calc.sheets import Number, Row, Text, choice, number, text
from stacktest.calc.trace import Figure, Term, equation, mean
from stacktest.calc.trace.checks import Criterion

REVISED = date(2023, 3, 20)
LOW_RECOVERY, LOWEST_CORRECTED = 70, 25  # percent
STAGES = {"sampling": "Before sampling", "extraction": "Before extraction", "filter": "To the filter"}

EXTRACTION = Criterion(
    "standard_recovery",
    "Recovery of labeled standard",
    "Method 23, §13.15",
    required=True,
    advice="Have the sample analyzed again. If it misses again, the run is void.",
)
EARLIER_EXTRACTION = replace(
    EXTRACTION,
    cite="Method 23, before March 20, 2023",
    unverified=True,
    advice="Ask the laboratory whether the results that rest on this standard can be used.",
)
SAMPLING = replace(
    EXTRACTION,
    cite="Method 23, §13.14",
    low=LOW_RECOVERY,
    high=130,
    advisory=True,
    advice="Report it. If every one is under 70%, the results are divided by their average recovery.",
)
SAMPLING_AVERAGE = replace(
    EXTRACTION,
    cite="Method 23, §13.14.1",
    low=LOWEST_CORRECTED,
    advice="Too little was recovered to correct the results. Repeat the run.",
)
FILTER = replace(
    SAMPLING,
    name="filter_recovery",
    title="Recovery of the filter standard",
    cite="Method 23, §13.14.2",
    advice="If every filter standard is under 70%, have the sample analyzed again.",
)


class LabeledStandard(Row):
    standard: Text = text("Standard", aliases=("analyte", "compound", "labeled standard", "surrogate"))
    added: Text = choice("Added", STAGES, default="extraction", aliases=("type",))
    recovery: Number = number("Recovery", "R", "%", at_least=0, aliases=("rec", "percent recovery"))


@equation("R(avg)", "Average recovery of the pre-sampling standards", unit="%", cite="Method 23, §13.14.1")
def sampling_recovery(recoveries: list[Figure]) -> Term:
    return mean(recoveries)


@equation("m", "Corrected for recovery", cite="Method 23, §13.14.1")
def corrected_for_recovery(mass: Term, recovery: Term) -> Term:
    return 100 * mass / recovery


def low_sampling_recovery(run: Method) -> Figure | None:
    """The average recovery, where every pre-sampling standard is low."""
    rows = _all_low(_added(run, "sampling"))
    return run.add(sampling_recovery([row.recovery for row in rows])) if rows else None


def check_recoveries(run: Method, low_recovery: Figure | None, *, analyzed: bool) -> None:
    revised = run.sheet.date is None or run.sheet.date >= REVISED
    cell, filter_void = run.cells.cell("standards"), bool(_all_low(_added(run, "filter")))
    for row in run.cells.rows("standards"):
        name, stage = row.entries.standard or "", row.entries.added
        if stage == "extraction":
            criterion, low, high = _extraction_criterion(row, revised)
            run.check(criterion, row.recovery, low=low, high=high, detail=name[:60])
        else:
            criterion = SAMPLING if stage == "sampling" else replace(FILTER, advisory=not filter_void)
            run.check(criterion, row.recovery, detail=name[:60])
    if low_recovery:
        run.check(SAMPLING_AVERAGE, low_recovery, cell=cell, detail="average before sampling")
    wanted = {"sampling": SAMPLING, "extraction": EXTRACTION} | ({"filter": FILTER} if revised else {})
    for stage, criterion in wanted.items() if analyzed else ():
        if not _added(run, stage):
            run.ask_for(criterion, cell, detail=f"added {STAGES[stage].lower()}")


def _added(run: Method, stage: str) -> list[Cells]:
    return [row for row in run.cells.rows("standards") if row.entries.added == stage]


def _all_low(rows: list[Cells]) -> list[Cells]:
    """The standards of PCB and PAH say nothing of the dioxins, so they cannot outvote them."""
    rows = [row for row in rows if row.has("recovery")]
    rows = [row for row in rows if re.search("CD[DF]", row.entries.standard or "", re.I)] or rows
    return rows if all(row.entries.recovery < LOW_RECOVERY for row in rows) else []


def _extraction_criterion(row: Cells, revised: bool) -> tuple[Criterion, int, int]:
    name, recovery = row.entries.standard or "", row.entries.recovery
    if re.search(r"CB\b|PCB", name, re.I):
        return EXTRACTION, 20, 145
    if revised or recovery is None or not 20 <= recovery <= 130:
        return EXTRACTION, 20, 130
    return EARLIER_EXTRACTION, 25 if re.search("HpCD|OCD|hepta|octa", name, re.I) else 40, 130
