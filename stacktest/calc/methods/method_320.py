"""Method 320: organic and inorganic compounds by extractive FTIR."""

from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.shared.compounds import RESULTS, CompoundResult
from stacktest.calc.methods.shared.ftir import Infrared, InfraredSheet, recovery_criterion
from stacktest.calc.methods.shared.qa_records import qa_number, require
from stacktest.calc.sheets import Number, number, table
from stacktest.calc.trace import Figure, Term, equation
from stacktest.calc.trace.checks import Criterion

DUPLICATES = Criterion(
    "duplicate_spectra",
    "Duplicate spiked analyses",
    "Method 320, §9.2.2",
    high=5,
    advice="Let the spike settle, and analyze it again.",
)


class ValidatedResult(CompoundResult):
    validation_factor: Number = number(
        "Method 301 factor", "CF", at_least=0.7, at_most=1.3, help="Only where a validation found a bias."
    )


class ValidatedSheet(InfraredSheet):
    compounds: tuple[ValidatedResult, ...] = table(
        "Compounds",
        section=RESULTS,
        most_rows=200,
        help="A result below its detection limit is reported at that limit. <0.05 says the same.",
    )
    duplicate_difference: Number = qa_number(
        "Duplicate spiked analyses, farthest from their average", "Δ", at_least=0
    )


@equation("C", "Concentration, corrected by Method 301", cite="Method 320, §8.6.2")
def validated_concentration(measured: Term, factor: Term) -> Term:
    return measured * factor


class Method320(Infrared):
    title = "Method 320"
    subject = "Compounds by FTIR"
    sheet_class = ValidatedSheet
    recovery_criterion = recovery_criterion("Method 320, §8.6.2")

    @property
    def pools_spikes(self) -> bool:
        return True

    def validated(self, result: Figure, row: Cells) -> Figure:
        return (
            validated_concentration(result, row.validation_factor) if row.has("validation_factor") else result
        )

    def assess(self) -> None:
        super().assess()
        if self.compounds:
            require(self, DUPLICATES, "duplicate_difference")


METHOD = Method320
