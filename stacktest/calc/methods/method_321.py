"""Method 321: hydrogen chloride from cement kilns by FTIR."""

from stacktest.calc.methods.ftir import Infrared, recovery_criterion
from stacktest.calc.pollutants import HCL
from stacktest.calc.trace import Figure, lacking


class Method321(Infrared):
    title = "Method 321"
    subject = "Hydrogen chloride by FTIR"
    principle = (
        "A hot sample flows through the cell of an infrared spectrometer. A spike of hydrogen chloride "
        "shows what the sampling system recovers."
    )
    recovery_criterion = recovery_criterion("Method 321, §9.3", unverified=True)

    def measure_emissions(self) -> dict[str, Figure]:
        lacks = self.naming(f"a result for {HCL}")
        return {HCL: lacking("concentration", "Concentration", "C", self.sheet.unit, lacks)} | (
            super().measure_emissions()
        )


METHOD = Method321
