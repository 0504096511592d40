"""Slips among a run's single entries: percentages typed as fractions, values taken from the wrong run."""

from stacktest.calc.methods.base import Method
from stacktest.calc.methods.shared.emissions import AMBIENT_OXYGEN
from stacktest.calc.methods.shared.run_values import VALUES
from stacktest.calc.trace.checks import Criterion

FRACTION = Criterion(
    "fraction_for_percent",
    "Probable wrong unit",
    "Plausible range",
    advisory=True,
    advice="This looks like a fraction. Type a percentage: 7.2, not 0.072.",
)
AIR = Criterion(
    "oxygen_of_air",
    "Probable typo",
    "Plausible range",
    advisory=True,
    advice="Only a process fed with oxygen leaves as much O₂ as air holds beside this much CO₂.",
)
LENDER = Criterion(
    "distant_lender",
    "Value taken from another place or time",
    "Consistency of the runs",
    advisory=True,
    advice="Take it from a run at the same location and time, or say in the report why this one serves.",
)


def check_composition(run: Method) -> None:
    oxygen, dioxide, moisture = (
        getattr(run.sheet, name, None) for name in ("oxygen", "carbon_dioxide", "moisture")
    )
    if oxygen and dioxide is not None and oxygen + dioxide < 1:
        observed = f"{oxygen:f}% O₂ with {dioxide:f}% CO₂"
        run.query(FRACTION, run.cells.cell("oxygen"), observed, "together at least 1%", "O₂ and CO₂")
    if oxygen and float(oxygen) >= AMBIENT_OXYGEN and dioxide is not None and dioxide >= 2:
        observed = f"{oxygen:f}% with {dioxide:f}% CO₂"
        run.query(AIR, run.cells.cell("oxygen"), observed, f"under {AMBIENT_OXYGEN}%", "O₂")
    if moisture and moisture < 1 and dioxide is not None and dioxide >= 2:
        observed = f"{moisture:f}% in combustion gas"
        run.query(FRACTION, run.cells.cell("moisture"), observed, "at least 1%", "Moisture")


def check_lenders(run: Method) -> None:
    for name, (title, _, _) in VALUES.items():
        lender = run.test.runs.get(getattr(run.sheet, f"{name}_from", None) or "")
        if lender is None or getattr(run.sheet, name) is not None:
            continue
        alike = (lender.run.location, lender.run.condition) == (run.run.location, run.run.condition)
        # A flow traverse is commonly made just before or after the run that it serves.
        same_day = None in (run.sheet.date, lender.sheet.date) or run.sheet.date == lender.sheet.date
        if not (alike and (same_day or run.sheet.concurrent_with(lender.sheet))):
            cell = run.cells.cell(f"{name}_from")
            run.query(LENDER, cell, lender.label, "the same location, condition and day", title)
