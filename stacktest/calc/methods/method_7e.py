"""Method 7E: nitrogen oxides by analyzer, weighed as NO₂."""

from stacktest.calc.methods.shared.analyzer import ANALYZER, CALIBRATION, reading
from stacktest.calc.methods.shared.instrumental import Instrumental, InstrumentalSheet
from stacktest.calc.methods.shared.qa_records import holder
from stacktest.calc.reference.pollutants import NOX
from stacktest.calc.sheets import Number, yes_no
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
    carried_over = (*InstrumentalSheet.carried_over, "converter_gas", "converter_response", "converter_by_no")

    converter_gas: Number = reading("Converter check: NO₂ gas", "Cv", above=0, section=CALIBRATION)
    converter_response: Number = reading("Converter check: response", "Cdir", at_least=0, section=CALIBRATION)
    converter_by_no: bool | None = yes_no(
        "or the converter passed an NO procedure", section=CALIBRATION, help="The alternatives of §16.2."
    )


@equation("Eff", "NO₂ converter efficiency", unit="%", cite="Method 7E, Eq. 7E-7")
def converter_efficiency(response: Term, certified: Term) -> Term:
    return 100 * response / certified


class Method7E(Instrumental):
    title = "Method 7E"
    subject = "Nitrogen oxides"
    sheet_class = NitrogenOxidesSheet
    pollutant = NOX

    def check_calibration(self) -> None:
        super().check_calibration()
        cells = holder(self, "converter_gas", "converter_response", "converter_by_no", equipment=ANALYZER)
        if cells.has("converter_gas") or cells.has("converter_response"):
            efficiency = converter_efficiency(cells.converter_response, cells.converter_gas)
            self.check(CONVERTER, efficiency, cell=cells.cell("converter_response"))
        elif cells.entries.converter_by_no:
            self.confirm(CONVERTER, True, "passed by §16.2", cell=cells.cell("converter_by_no"))
        else:
            self.ask_for(CONVERTER, cells.cell("converter_gas"), f"at least {CONVERTER.low} %")


METHOD = Method7E
