"""The gases that one logger file can feed, and the cylinders that calibrate their analyzers."""

from decimal import Decimal
from typing import Any, NamedTuple

from stacktest.calc.methods import get_method
from stacktest.calc.reference.pollutants import CARBON_DIOXIDE, CO, NOX, OXYGEN, SO2, THC

ZERO, CONVERTER = "zero", "converter"


class Gas(NamedTuple):
    symbol: str
    pollutant: str
    method: str
    specification: str  # the usual one for a monitor of it
    choice: str = ""  # its key on the sheet of a method that measures either of two gases

    @property
    def sheet_class(self) -> Any:
        return get_method(self.method).sheet_class

    @property
    def levels(self) -> list[str]:
        return list(self.sheet_class.levels())

    @property
    def needs_check_before(self) -> bool:
        """A hydrocarbon analyzer is calibrated through the probe, so its first run needs no other check."""
        return self.pollutant != THC


GASES = {
    "o2": Gas("O₂", OXYGEN, "3A", "3", "oxygen"),
    "co2": Gas("CO₂", CARBON_DIOXIDE, "3A", "3", "carbon_dioxide"),
    "nox": Gas("NOx", NOX, "7E", "2"),
    "so2": Gas("SO₂", SO2, "6C", "2"),
    "co": Gas("CO", CO, "10", "4"),
    "thc": Gas("THC", THC, "25A", "8"),
}


class Cylinder(NamedTuple):
    name: str
    certified: Decimal
