"""Method 3: oxygen, carbon dioxide and dry molecular weight, from replicate analyses."""

from stacktest.calc.method import VALUES, Method
from stacktest.calc.methods import gas_equations as gas
from stacktest.calc.run_sheets import GasSheet
from stacktest.calc.sheets import Number, Row, number, table
from stacktest.calc.trace import Figure, Term, absolute, equation, greatest, lacking, mean
from stacktest.calc.trace.checks import Criterion

AGREEMENT = Criterion(
    "molecular_weight_agreement",
    "Agreement of the molecular weights",
    "Method 3, §11.2",
    high=0.3,
    advice="Repeat the analysis until three results agree.",
)


class Analysis(Row):
    carbon_dioxide: Number = number("CO₂, dry", "%CO₂", "%", at_least=0, at_most=100, aliases=("co2",))
    oxygen: Number = number("O₂, dry", "%O₂", "%", at_least=0, at_most=22, aliases=("o2",))


class CompositionSheet(GasSheet):
    analyses: tuple[Analysis, ...] = table("Analyses", section="Analyses", most_rows=50)


@equation("ΔMd", "Furthest molecular weight from their mean", unit="g/mol", cite="Method 3, §11.2")
def molecular_weight_spread(weights: list[Figure]) -> Term:
    return greatest(*(absolute(weight - mean(weights)) for weight in weights))


class Method3(Method):
    title = "Method 3"
    subject = "Gas composition"
    sheet_class = CompositionSheet

    def measure_oxygen(self) -> Figure:
        return self._mean("oxygen")

    def measure_carbon_dioxide(self) -> Figure:
        return self._mean("carbon_dioxide")

    def _mean(self, name: str) -> Figure:
        title, symbol, unit = VALUES[name]
        if not (rows := self.cells.rows("analyses")):
            return lacking(name, title, symbol, unit, self.naming("Gas analyses"))
        return gas.mean_reading([row.figure(name) for row in rows]).described(
            name=name, title=title, symbol=symbol
        )

    def assess(self) -> None:
        self.show(
            self.oxygen, self.carbon_dioxide, gas.dry_molecular_weight(self.carbon_dioxide, self.oxygen)
        )
        rows = self.cells.rows("analyses")
        weights = [row.beside(gas.dry_molecular_weight(row.carbon_dioxide, row.oxygen)) for row in rows]
        if len(weights) > 1:
            self.check(AGREEMENT, molecular_weight_spread(weights), cell=self.cells.cell("analyses"))


METHOD = Method3
