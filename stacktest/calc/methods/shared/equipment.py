"""The calibration dates of the equipment that a run names."""

from typing import Any

from stacktest.calc.methods.base import Method
from stacktest.calc.sheets import day
from stacktest.calc.trace.checks import Criterion

CALIBRATIONS = "Calibrations"

IN_DATE = Criterion(
    "calibration_in_date",
    "Calibration in date",
    "The tester's calibration schedule",
    advisory=True,
    advice="Enter the calibration that was current on the day of the run, or recalibrate.",
)


def calibrated_field(item: str) -> Any:
    return day(f"{item} calibrated on", section=CALIBRATIONS)


def due_field(item: str) -> Any:
    return day(f"{item} calibration good through", section=CALIBRATIONS)


def dates_of(item: str) -> tuple[str, str]:
    """The names of the two date fields of the equipment whose ID is in the field `item`."""
    return f"{item}_calibrated", f"{item}_due"


def check_in_date(run: Method, item: str) -> None:
    names, sheet = dates_of(item), run.sheet
    calibrated, due = (getattr(sheet, name) for name in names)
    if sheet.date is None or not (calibrated or due):
        return
    last_day = sheet.period[1].date() if sheet.period else sheet.date
    early, late = bool(calibrated and sheet.date < calibrated), bool(due and last_day > due)
    wanted = " ".join(
        filter(None, [calibrated and f"from {calibrated:%m/%d/%Y}", due and f"through {due:%m/%d/%Y}"])
    )
    run.confirm(
        IN_DATE,
        not (early or late),
        f"used {last_day if late else sheet.date:%m/%d/%Y}",
        wanted,
        cell=run.cells.cell(names[0] if early else names[1]),
        detail=item.replace("_", " "),
    )
