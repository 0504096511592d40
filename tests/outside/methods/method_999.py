"""An invented method: no such method exists."""

from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.calc.methods.base import Method, Trait
from stacktest.calc.reference.pollutants import CO
from stacktest.calc.sheets import Number, number


class TubeSheet(RunSheet):
    reading: Number = number("Tube reading", "C", "ppmvd", above=0)


class Method999(Method):
    title = "Method 999"
    subject = "Carbon monoxide by tube"
    principle = "A laboratory reads the stain in a tube."
    sheet_class = TubeSheet
    traits = frozenset({Trait.LABORATORY, Trait.AUDIT_SAMPLE})

    def measure_emissions(self):
        return {CO: self.cells.reading}


METHOD = Method999
