"""Copying calibrations into a run, which from then on has its own values."""

from collections.abc import Mapping
from datetime import date
from decimal import Context, Decimal
from typing import NamedTuple

from stacktest.accounts.models import User
from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.calc.methods.shared.equipment import dates_of
from stacktest.calc.reference.pollutants import canonical_name
from stacktest.documents.services import attach
from stacktest.editor.services import SheetUpdate, editing
from stacktest.equipment.models import MEASURES, Calibration, Item
from stacktest.errors import Refusal
from stacktest.formats.sheet_tables.units import converted
from stacktest.runs.models import Run

_MEAN_DIGITS = Context(prec=6)
# Typed on the sheet, and true only of the item that it then named.
_CHECKS_OF = {
    "meter_box": ("meter_trials", "post_meter_factor", "recalibrated_factor"),
    "pitot": ("pitot_trials",),
}


class Slot(NamedTuple):
    """A place on a run's sheet for a piece of equipment."""

    kind: str
    label: str
    present: str  # the ID that is there now


def slots(sheet: RunSheet) -> dict[str, Slot]:
    """By the sheet's field or, for a cylinder, by the level of its gas."""
    found = {
        kind: Slot(kind, label, getattr(sheet, kind) or "")
        for kind, label in Item.Kind.choices
        if kind in sheet.specs()
    }
    if "gases" in sheet.specs():
        present = {row.level: row.cylinder for row in sheet.gases}  # type: ignore[attr-defined]
        for level, label in (sheet.row_class("gases").specs()["level"].choices or {}).items():
            found[level] = Slot(Item.Kind.CYLINDER, f"{label} gas", present.get(level) or "")
    return found


def pick(run: Run, user: User, items: Mapping[str, Item]) -> list[Calibration]:
    """Fill each slot from the calibration in force on the run's day, and attach the certificates."""
    with editing(run, user) as sheets:
        sheet = run.sheet_in_effect()
        if sheet.date is None:
            raise Refusal("Enter the run's date first: it decides which calibration applies.")
        calibrations = {slot: _in_force(item, sheet.date) for slot, item in items.items()}
        for slot, calibration in calibrations.items():
            take(sheets, run, user, slot, calibration)
    return list(calibrations.values())


def take(sheets: SheetUpdate, run: Run, user: User, slot: str, calibration: Calibration) -> None:
    if calibration.item.kind == Item.Kind.CYLINDER:
        _set_gas(sheets, run, slot, calibration)
    else:
        _set_fields(sheets, run.sheet_in_effect(), calibration)
    if calibration.certificate:
        name, content = calibration.certificate_name, calibration.certificate.read()
        description = f"{calibration.item}, {calibration.calibrated_on:%m/%d/%Y}"
        attach(run.test, user, name, content, topic="calibration", description=description)


def measured_values(calibration: Calibration, sheet: RunSheet) -> dict[str, Decimal]:
    """Those that the sheet has a field for, in its units."""
    measured = {name: (Decimal(text), calibration.unit_of(name)) for name, text in calibration.values.items()}
    if calibration.item.kind == Item.Kind.NOZZLE:
        mean = _MEAN_DIGITS.divide(sum(value for value, _ in measured.values()), len(measured))
        measured["nozzle_diameter"] = mean, calibration.unit_of("nozzle_first")
    specs = sheet.specs()
    return {
        name: converted(*measured[name], sheet.unit_of(specs[name])) for name in measured if name in specs
    }


def _in_force(item: Item, day: date) -> Calibration:
    if calibration := item.calibration_on(day):
        return calibration
    raise Refusal(f"{item} has no calibration from {day:%m/%d/%Y} or before.")


def _set_fields(sheets: SheetUpdate, sheet: RunSheet, calibration: Calibration) -> None:
    item, specs = calibration.item, sheet.specs()
    calibrated, due = dates_of(item.kind)
    entries: dict[str, object] = {
        item.kind: item.name,
        calibrated: calibration.calibrated_on,
        due: calibration.due_on,
    }
    # What this calibration is missing is emptied, so that no value of another item stays under this one's ID.
    entries |= dict.fromkeys(MEASURES[item.kind])
    if getattr(sheet, item.kind) not in (None, item.name):
        for name in (name for name in _CHECKS_OF.get(item.kind, ()) if getattr(sheet, name, None)):
            if specs[name].kind == "table":
                sheets.replace_table(f"sheet.{name}", [], f"emptied for {item.name}")
            else:
                entries[name] = None
    entries |= measured_values(calibration, sheet)
    for name in (name for name in specs if name in entries):
        sheets.set(f"sheet.{name}", entries[name])


def _set_gas(sheets: SheetUpdate, run: Run, level: str, calibration: Calibration) -> None:
    sheet = run.sheet_in_effect()
    # A hydrocarbon analyzer is calibrated with one compound, which its sheet names.
    gas = canonical_name(getattr(sheet, "compound", None) or run.analyzed_gas)
    held = {name: (Decimal(value), unit) for name, value, unit in calibration.gases}
    if gas not in held and level != "zero":
        raise Refusal(
            f"{calibration.item} is not certified for {gas.lower()}. It holds: {calibration.summary}."
        )
    certified = converted(*held[gas], sheet.unit) if gas in held else Decimal(0)
    rows = sheets.rows("sheet.gases")
    index = next((at for at, row in enumerate(rows) if row.get("level") == level), None)
    if index is None:
        index = next((at for at, row in enumerate(rows) if not row), len(rows))
    entries = {
        "level": level,
        "cylinder": calibration.item.name,
        "expires": calibration.due_on,
        "certified": certified,
    }
    for name, value in entries.items():
        sheets.set(f"sheet.gases.{index}.{name}", value)
