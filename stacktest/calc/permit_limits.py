"""Limits that a permit sets, beside or in place of a rule's."""

from stacktest.calc.emission_units import COMPOUNDS, EMISSION_UNITS
from stacktest.calc.sheets import (
    Number,
    Pollutant,
    Row,
    Sheet,
    Text,
    UnitName,
    Whole,
    choice,
    number,
    pollutant,
    table,
    text,
    whole,
)
from stacktest.calc.trace import Basis
from stacktest.calc.trace.verdicts import Direction


class PermitLimit(Row):
    pollutant: Pollutant = pollutant()
    value: Number = number("Limit", "L", unit_field="unit", at_least=0)
    unit: UnitName = text("Unit", suggestions=EMISSION_UNITS)
    direction: Direction = choice(
        "Result must be", {"maximum": "At most this", "minimum": "At least this"}, default="maximum"
    )
    oxygen: Number = number("Corrected to O₂", "O₂ref", "%", at_least=0, below=20.9)
    compound: Text = choice("Stated as", COMPOUNDS)
    digits: Whole = whole("Significant figures", at_least=1, at_most=6, help="Blank: as the limit is typed.")
    location: Text = text("Location", help="Blank: every outlet.")
    cite: Text = text("Permit condition")

    @property
    def basis(self) -> Basis:
        return Basis(self.oxygen, self.compound)


class PermitLimits(Sheet):
    rows: tuple[PermitLimit, ...] = table(
        "Permit limits",
        help="Leave the limit blank to report a pollutant in that unit without judging it.",
        most_rows=200,
    )
