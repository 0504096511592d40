"""Extractive FTIR: the analyte spike and the calibration transfer standard."""

from typing import Any, ClassVar

from stacktest.calc.engine.cells import Cells
from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.calc.methods.base import Trait
from stacktest.calc.methods.shared.compounds import (
    RESULTS,
    SETUP,
    SHARED_SPIKES,
    SPIKES,
    ByCompound,
    CompoundSheet,
    Spike,
    concentration,
    typed_recovery_field,
)
from stacktest.calc.sheets import Number, number, table, yes_no
from stacktest.calc.trace import Figure, Term, absolute, equation
from stacktest.calc.trace.checks import Criterion

SPIKED = Criterion(
    "spike_recorded",
    "Analyte spike",
    "Method 320, §2.1.5",
    required=True,
    advice="Enter the spike with any one run of this series.",
)
DILUTION = Criterion(
    "spike_dilution",
    "Spike's share of the sample",
    "Method 320, §9.2.1",
    high=0.1,
    advisory=True,
    advice="Lower the spike flow, so that it does not mask the stack gas.",
)
TRANSFER_STANDARD = Criterion(
    "transfer_standard",
    "Calibration transfer standard, before and after",
    "Method 320, §8.11.3",
    high=5,
    advice="The instrument changed during the run.",
)


NOT_CORRECTED = Criterion(
    "spike_correction",
    "Correction by the QA spike",
    "Method 320, §8.6.2",
    advisory=True,
    advice="The spike only checks the system, so results are not divided by its recovery.",
)


def recovery_criterion(cite: str) -> Criterion:
    advice = "The sampling system loses or adds this compound. Fix it and repeat the spike."
    return Criterion("spike_recovery", "Spike recovery", cite, 70, 130, advice=advice, required=True)


def corrected_field(default: bool, **more: Any) -> Any:
    return yes_no("Divide results by their recovery", default=default, section=RESULTS, **more)


class AnalyteSpike(Spike):
    cylinder_value: Number = concentration(
        "In the cylinder", "Ccyl", above=0, aliases=("cylinder", "direct", "spike gas")
    )
    tracer_cylinder: Number = number(
        "Tracer in the cylinder", "Tcyl", "ppm", above=0, aliases=("SF6 direct",)
    )
    tracer_spiked: Number = number("Tracer in the sample", "Ts", "ppm", above=0, aliases=("SF6 spiked",))
    recovery: Number = typed_recovery_field()


class InfraredSheet(CompoundSheet):
    carried_over = (*CompoundSheet.carried_over, "corrected")

    standard_before: Number = number("Transfer standard, before", "CTS(pre)", "ppm", above=0, section=SETUP)
    standard_after: Number = number("Transfer standard, after", "CTS(post)", "ppm", above=0, section=SETUP)
    # Kept for sheets that hold it. Only ASTM D6348 divides by the spike.
    corrected: bool | None = corrected_field(False, when=lambda sheet: bool(sheet.corrected))
    spikes: tuple[AnalyteSpike, ...] = table(
        "Analyte spikes", section=SPIKES, most_rows=200, help=SHARED_SPIKES
    )


@equation("DF", "Spike's share of the sample", unit="", cite="Method 320, §9.2.2")
def spike_dilution(in_sample: Term, in_cylinder: Term) -> Term:
    return in_sample / in_cylinder


@equation("Ce", "Expected with the spike", cite="Method 320, §9.2.2")
def expected_with_spike(cylinder: Term, unspiked: Term, dilution: Term) -> Term:
    return dilution * cylinder + (1 - dilution) * unspiked


@equation("%R", "Spike recovery", unit="%", cite="Method 320, §9.2.2")
def spike_recovery(spiked: Term, expected: Term) -> Term:
    return 100 * spiked / expected


@equation("ΔCTS", "Transfer standard's distance from its average", unit="%", cite="Method 320, §8.11")
def standard_change(before: Term, after: Term) -> Term:
    return 100 * absolute(after - before) / (after + before)


class Infrared(ByCompound):
    sheet_class: ClassVar[type[RunSheet]] = InfraredSheet
    traits = frozenset({Trait.INSTRUMENTAL})
    principle = (
        "A sample flows through the cell of an infrared spectrometer, and each compound is measured from "
        "its spectrum. A spike shows what the sampling system recovers."
    )
    standard_criterion: ClassVar[Criterion] = TRANSFER_STANDARD
    correction_cite = "40 CFR 63.7142(a)(2)(ii)"

    @property
    def corrects(self) -> bool:
        return False

    def work_out_recovery(self, spike: Cells) -> Figure:
        dilution = spike.beside(spike_dilution(spike.tracer_spiked, spike.tracer_cylinder))
        self.check(DILUTION, dilution, cell=spike.cell("tracer_spiked"), detail=spike.entries.pollutant)
        expected = spike.beside(expected_with_spike(spike.cylinder_value, spike.unspiked, dilution))
        return spike_recovery(spike.spiked, expected)

    def assess(self) -> None:
        super().assess()
        cells = self.cells
        if self.sheet.corrected and not self.corrects:
            self.confirm(NOT_CORRECTED, False, "asked for", "none", cell=cells.cell("corrected"))
        if blank := [name for name in ("standard_before", "standard_after") if not cells.has(name)]:
            if self.compounds:
                self.ask_for(self.standard_criterion, cells.cell(blank[0]))
        else:
            self.check(self.standard_criterion, self.standard_change(), cell=cells.cell("standard_after"))
        self.check_spiked()

    def standard_change(self) -> Figure:
        return standard_change(self.cells.standard_before, self.cells.standard_after)

    def check_spiked(self) -> None:
        if self.compounds and not self.recoveries:
            self.confirm(SPIKED, None, "not recorded", "a spike", cell=self.cells.cell("spikes"))
