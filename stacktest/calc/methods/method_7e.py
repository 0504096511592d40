"""Method 7E: nitrogen oxides by analyser, weighed as NO₂."""

from stacktest.calc.methods.analyser import CALIBRATION, reading
from stacktest.calc.methods.instrumental import Instrumental, InstrumentalSheet
from stacktest.calc.pollutants import NOX
from stacktest.calc.sheets import Number
from stacktest.calc.trace import Term, equation
from stacktest.calc.trace.checks import Criterion

CONVERTER = Criterion(
    "converter_efficiency",
    "NO₂ converter efficiency",
    "Method 7E, §13.5",
    low=90,
    required=True,
    advice="A weak converter reads low. Service it and repeat the check.",
)


class NitrogenOxidesSheet(InstrumentalSheet):
    carried_over = (*InstrumentalSheet.carried_over, "converter_gas", "converter_response")

    converter_gas: Number = reading("Converter check: NO₂ gas", "Cv", above=0, section=CALIBRATION)
    converter_response: Number = reading("Converter check: response", "Cdir", at_least=0, section=CALIBRATION)


@equation("Eff", "NO₂ converter efficiency", unit="%", cite="Method 7E, Eq. 7E-7")
def converter_efficiency(response: Term, certified: Term) -> Term:
    return 100 * response / certified


class Method7E(Instrumental):
    title = "Method 7E"
    subject = "Nitrogen oxides"
    sheet_class = NitrogenOxidesSheet
    pollutant = NOX

    @property
    def converter_checked(self) -> bool:
        return self.cells.has("converter_gas") or self.cells.has("converter_response")

    def check_calibration(self) -> None:
        super().check_calibration()
        cells = self.cells
        if self.converter_checked:
            efficiency = converter_efficiency(cells.converter_response, cells.converter_gas)
            self.check(CONVERTER, efficiency, cell=cells.cell("converter_response"))

    def assess_with_others(self) -> None:
        """One converter check serves the runs at a location; the first of them reports its absence."""
        runs = [run for run in self.alike() if run.run.location == self.run.location and run.begun]
        if runs and runs[0] is self and not any(run.converter_checked for run in runs):
            self.ask_for(CONVERTER, self.cells.cell("converter_gas"), f"at least {CONVERTER.low} %")


METHOD = Method7E
