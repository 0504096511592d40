"""Brings a column to its monitor's units, and asks where its heading says something else."""

import re
from dataclasses import replace
from decimal import Decimal

from stacktest.calc.averaging import Channel
from stacktest.calc.trace.unit_text import unit_text
from stacktest.formats.tables import Choice, Column, Question, Table, normalize_unit
from stacktest.monitoring.models import Monitor
from stacktest.monitoring.quantities import converter

_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")
_SIGNS = {
    "wet": r"(?<![a-z])(wet|ppmv?w|vw)(?![a-z])",
    "dry": r"(?<![a-z])(dry|ppmv?d|vd)(?![a-z])",
    "corrected": r"(@|at) ?\d+ ?%|(?<![a-z])corr",
    "uncorrected": r"(?<![a-z])(uncorr|raw(?![a-z]))",
}
_AT_ODDS = {"wet": ("dry", "corrected"), "dry": ("wet", "corrected"), "corrected": ("wet", "uncorrected")}


def in_monitor_units(
    table: Table, column: Column, monitor: Monitor, channel: Channel, notes: list[str]
) -> Channel:
    _check_basis(table, column, monitor)
    # What stands in brackets may be a unit that the table reader does not know, such as counts.
    named = column.unit or "".join(_BRACKETED.findall(column.heading))
    written, kept = normalize_unit(named), normalize_unit(monitor.units)
    if kept and not written:
        notes.append(f'"{column.heading}" names no unit, and was taken as {unit_text(monitor.units)}.')
    loosely = written in ("ppm", "ppmv") or (monitor.described.diluted and written.startswith("ppm"))
    if not written or not kept or (loosely and kept.startswith("ppm")) or written[0] == kept[0] == "%":
        return channel
    convert = converter(named, monitor.units)
    if convert is None:
        prompt = (
            f'The column "{column.heading}" says {named}, but {monitor} is kept in '
            f"{unit_text(monitor.units)}, "
            "and stacktest cannot convert between them. If they differ, convert it and upload it again."
        )
        if not monitor.pk and monitor.described.direction:
            prompt += f" If its limit is in {named} too, enter that limit first."
        same = [Choice("same", f"They are the same here: take the numbers as {unit_text(monitor.units)}")]
        Question(f"units:{column.letter}:{kept}", prompt, same).chosen(table.answers)
        return channel
    offset = convert(Decimal(0))
    factor = convert(Decimal(1)) - offset
    if (factor, offset) == (1, 0):
        return channel
    notes.append(f'"{column.heading}" was converted from {named} to {unit_text(monitor.units)}.')
    return replace(channel, value=channel.value * float(factor) + float(offset))


def _check_basis(table: Table, column: Column, monitor: Monitor) -> None:
    if monitor.described.diluted:
        kept = monitor.basis
    elif monitor.parameter == "oxygen":
        kept = "dry"
    elif monitor.units == "ppmvw" and column.unit in ("", "ppm", "ppmv"):
        kept = "wet"
    else:
        return
    for said in _AT_ODDS[kept]:
        if re.search(_SIGNS[said], column.heading, re.IGNORECASE):
            prompt = (
                f'The heading "{column.heading}" suggests {said} readings, but those of {monitor} are taken '
                f"as {kept}. If they differ, choose another column, or convert it and upload it again."
            )
            same = [Choice("same", f"These are {kept} too")]
            Question(f"units:{column.letter}:{kept}", prompt, same).chosen(table.answers)


def clinker_in_tons(
    table: Table, column: Column, monitor: Monitor, channel: Channel, notes: list[str]
) -> Channel:
    """An amount for each row has already become an hourly rate."""
    if table.answers.get("clinker_as") == "amount" or not normalize_unit(column.unit).endswith(("h", "day")):
        column = replace(column, unit=column.unit and f"{column.unit}/h")
    return in_monitor_units(table, column, monitor, channel, notes)
