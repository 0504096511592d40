"""ASTM D6348: compounds by FTIR, on the terms on which EPA accepts it for Method 320."""

from dataclasses import replace

from stacktest.calc.methods.base import Trait
from stacktest.calc.methods.shared.ftir import (
    SPIKED,
    Infrared,
    InfraredSheet,
    corrected_field,
    recovery_criterion,
)


class CorrectedInfraredSheet(InfraredSheet):
    corrected: bool | None = corrected_field(True)


class MethodD6348(Infrared):
    title = "ASTM D6348"
    subject = "Compounds by FTIR"
    sheet_class = CorrectedInfraredSheet
    traits = frozenset({Trait.INSTRUMENTAL, Trait.AUDIT_SAMPLE})
    recovery_criterion = recovery_criterion("40 CFR 63.7142(a)(2)(ii)")

    @property
    def corrects(self) -> bool:
        return bool(self.sheet.corrected)

    def check_spiked(self) -> None:
        self.check_each_spiked(replace(SPIKED, cite=self.recovery_criterion.cite))


METHOD = MethodD6348
