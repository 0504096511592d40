"""Method 3A: oxygen or carbon dioxide by analyzer. Each gas is a series of its own."""

from functools import cached_property

from stacktest.calc.methods.shared.analyzer import SETUP, unit_field
from stacktest.calc.methods.shared.instrumental import Instrumental, InstrumentalSheet
from stacktest.calc.methods.shared.run_values import VALUES
from stacktest.calc.reference.pollutants import CARBON_DIOXIDE, OXYGEN
from stacktest.calc.sheets import Text, choice
from stacktest.calc.trace import Figure

_POLLUTANTS = {"oxygen": OXYGEN, "carbon_dioxide": CARBON_DIOXIDE}


class DiluentSheet(InstrumentalSheet):
    carried_over = (*InstrumentalSheet.carried_over, "gas")

    unit: Text = unit_field({"%vd": "Percent, dry", "%vw": "Percent, wet"}, "%vd")
    gas: Text = choice(
        "Gas measured",
        {"oxygen": "O₂", "carbon_dioxide": "CO₂"},
        default="oxygen",
        section=SETUP,
        help="For the other gas add a second series of runs, or type it under Gas composition.",
    )


class Method3A(Instrumental):
    title = "Method 3A"
    subject = "Oxygen or carbon dioxide by analyzer"
    sheet_class = DiluentSheet
    mixing = ((1, 5, "0.3"), (3, 10, "0.5"))

    @cached_property
    def pollutant(self) -> str:  # type: ignore[override]
        return _POLLUTANTS[self.sheet.gas]

    def measures(self, name: str) -> bool:
        return name == self.sheet.gas if name in _POLLUTANTS else super().measures(name)

    def measure_emissions(self) -> dict[str, Figure]:
        if not self.begun and self.cells.has(self.sheet.gas):
            return {self.pollutant: self.cells.figure(self.sheet.gas).described(unit="%vd")}
        return super().measure_emissions()

    def measure_oxygen(self) -> Figure:
        return self._dry(below=22)

    def measure_carbon_dioxide(self) -> Figure:
        return self._dry(below=100)

    def _dry(self, below: int) -> Figure:
        title, symbol, unit = VALUES[self.sheet.gas]
        dry = self.express(self.pollutant, "%vd")
        figure = dry.described(name=self.sheet.gas, title=title, symbol=symbol, unit=unit, flag=None)
        message = f"Stack gas cannot hold {below}% of this gas or more."
        return self.possible(figure, message, below=below, cell=self.cells.cell("average"))


METHOD = Method3A
