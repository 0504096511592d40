"""The cross-section at a sampling location."""

from functools import cached_property
from typing import Literal

from stacktest.calc.cells import Cells
from stacktest.calc.sheets import Number, Sheet, Whole, choice, number, whole
from stacktest.calc.trace import Constant, Figure, Scope, Term, equation
from stacktest.calc.trace.figures import Source
from stacktest.calc.work import Ledger, Work

PI = Constant("3.141592653589793238462643383279503", "π")


def _circular(sheet: "DuctSheet") -> bool:
    return sheet.shape == "circular"


def _rectangular(sheet: "DuctSheet") -> bool:
    return sheet.shape == "rectangular"


class DuctSheet(Sheet):
    shape: Literal["circular", "rectangular"] = choice(
        "Shape", {"circular": "Circular", "rectangular": "Rectangular"}, default="circular"
    )
    diameter: Number = number("Inside diameter", "D", "in.", above=0, usual=(4, 480), when=_circular)
    length: Number = number("Depth, along the probe", "L", "in.", above=0, usual=(4, 600), when=_rectangular)
    width: Number = number("Width, across the ports", "W", "in.", above=0, usual=(4, 600), when=_rectangular)
    upstream: Number = number(
        "Distance from the upstream disturbance", "B", "in.", at_least=0, section="Ports and points"
    )
    downstream: Number = number(
        "Distance to the downstream disturbance",
        "A",
        "in.",
        at_least=0,
        section="Ports and points",
        help="The stack exit counts as a disturbance.",
    )
    ports: Whole = whole("Ports", at_least=1, at_most=20, section="Ports and points")
    points_per_port: Whole = whole("Points per port", at_least=1, at_most=48, section="Ports and points")


@equation("A", "Duct area", unit="ft²", cite="Method 2, §12.1")
def circular_area(diameter: Term) -> Term:
    return PI * (diameter / 12) ** 2 / 4


@equation("A", "Duct area", unit="ft²", cite="Method 2, §12.1")
def rectangular_area(length: Term, width: Term) -> Term:
    return length * width / 144


class Duct(Work):
    def __init__(self, ledger: Ledger, name: str, sheet: DuctSheet) -> None:
        super().__init__(ledger, Scope(location=name), name)
        self.sheet = sheet
        self.cells = Cells(self, sheet, Source(f"location:{name}", "sheet"))

    @cached_property
    def area(self) -> Figure:
        if _circular(self.sheet):
            return self.add(circular_area(self.cells.diameter))
        return self.add(rectangular_area(self.cells.length, self.cells.width))

    def assess(self) -> None:
        """Work out and check all that concerns the location alone."""
        self.add(self.area)
