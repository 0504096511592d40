"""What a method's sheet takes from its run: the date, times, barometric pressure and process data."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from stacktest.calc.methods.shared.traverse import barometric_field
from stacktest.calc.sheets import Clock, Day, Number, Sheet, clock, day
from stacktest.calc.trace.rounding import display
from stacktest.calc.trace.units import convert_value
from stacktest.editor.addresses import Address

Entries = dict[str, Any]
CONVERTED_DIGITS = 8


class WindowSheet(Sheet):
    date: Day = day("Date")
    start: Clock = clock("Start time")
    end: Clock = clock("End time")
    barometric: Number = barometric_field(section="")


def inherited(
    own: Entries, shared: Entries, classes: Mapping[str, type[Sheet]], unreadable: set[str]
) -> Entries:
    """By sheet, the run's entries that fill this one's blanks. A cell with unreadable text is not blank."""
    found = {
        "sheet": _times(own.get("sheet", {}), shared.get("sheet", {}), classes["sheet"]),
        "process": _process(own.get("process", {}), shared.get("process", {}), classes["process"]),
    }
    taken = {".".join(path.split(".")[:2]) for path in unreadable}
    return {
        root: {name: entry for name, entry in entries.items() if f"{root}.{name}" not in taken}
        for root, entries in found.items()
    }


def filled(entries: Entries) -> Entries:
    return {name: entry for name, entry in entries.items() if not isinstance(entry, list) or any(entry)}


def _times(own: Entries, shared: Entries, sheet_class: type[Sheet]) -> Entries:
    specs = sheet_class.specs()
    found = {name: shared[name] for name in shared if name != "units" and name in specs and name not in own}
    if "barometric" in found:
        given, wanted = (
            _units_of(WindowSheet, entries).unit_of(specs["barometric"]) for entries in (shared, own)
        )
        if given != wanted:
            pressure = convert_value(Decimal(found["barometric"]), given, wanted)
            found["barometric"] = display(pressure, CONVERTED_DIGITS, trim=True).replace(",", "")
    return found


def _process(own: Entries, shared: Entries, sheet_class: type[Sheet]) -> Entries:
    """A sheet's own numbers keep their units, so it takes only those of the run's that are in the same."""
    own, shared, specs = filled(own), filled(shared), sheet_class.specs()
    shared = {name: entry for name, entry in shared.items() if name in specs}
    if not (own and shared):
        return shared
    mine, theirs = (_units_of(sheet_class, entries) for entries in (own, shared))
    found = {name: entry for name, entry in shared.items() if name not in own}
    for field, dependent in _dependents(sheet_class).items():
        if getattr(mine, field) != getattr(theirs, field) and (field in own or dependent & own.keys()):
            found = {name: entry for name, entry in found.items() if name != field and name not in dependent}
    return found


@cache
def _dependents(sheet_class: type[Sheet]) -> dict[str, set[str]]:
    """For each field that sets a unit, the entries and tables that are in it."""
    found: dict[str, set[str]] = {}
    for name, spec in sheet_class.specs().items():
        cells = [address := Address(sheet_class, "process", name)]
        if spec.kind == "table":
            cells = [address.at(0, column) for column in sheet_class.row_class(name).specs()]
        for field in (other for cell in cells for other in cell.depends_on() if other.row is None):
            found.setdefault(field.name, set()).add(name)
    return found


def _units_of(sheet_class: type[Sheet], entries: Entries) -> Sheet:
    specs = sheet_class.specs()
    return sheet_class.model_validate(
        {name: entries[name] for name in entries if name in specs and specs[name].kind in ("choice", "text")}
    )
