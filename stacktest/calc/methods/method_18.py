"""Method 18: organic compounds by gas chromatography."""

from dataclasses import replace
from typing import Any

from stacktest.calc.cells import Cells
from stacktest.calc.methods.compounds import (
    RESULTS,
    SETUP,
    SHARED_SPIKES,
    SPIKES,
    ByCompound,
    CompoundResult,
    CompoundSheet,
    Spike,
    concentration,
    typed_recovery_field,
    unit_field,
)
from stacktest.calc.sheets import Number, Text, choice, table
from stacktest.calc.trace import Figure, Flag, Term, absolute, equation, greatest, mean
from stacktest.calc.trace.checks import Criterion

INJECTIONS = ("injection_1", "injection_2", "injection_3")

RECOVERY = Criterion(
    "spike_recovery",
    "Spike recovery",
    "Method 18, §8.4",
    low=70,
    high=130,
    required=True,
    unverified=True,
    advice="This way of sampling does not suit the compound.",
)
DIRECT_RECOVERY = replace(RECOVERY, low=90, high=110, advice="Look for a leak or a cold spot in the line.")
SPIKED = replace(RECOVERY, name="spike_recorded", advice="Enter the spike with any one run of this series.")
AGREEMENT = Criterion(
    "injection_agreement",
    "Agreement of the injections",
    "Method 18, §8.2",
    high=5,
    unverified=True,
    advice="Inject again until three results agree.",
)


def _injection(count: int) -> Any:
    return concentration(f"Injection {count}", "Ci", at_least=0, aliases=(f"inj {count}",))


class InjectedResult(CompoundResult):
    injection_1: Number = _injection(1)
    injection_2: Number = _injection(2)
    injection_3: Number = _injection(3)


class AddedSpike(Spike):
    added: Number = concentration("Spike added", "S", above=0, aliases=("added", "spike", "spike amount"))
    recovery: Number = typed_recovery_field()


class ChromatographySheet(CompoundSheet):
    carried_over = (*CompoundSheet.carried_over, "sampling")

    unit: Text = unit_field("ppmvd")
    sampling: Text = choice(
        "Sampled by", {"bag": "Bag", "tube": "Adsorbent tube", "direct": "Direct interface"}, default="bag",
        section=SETUP, help="Results from bags and tubes are divided by their recovery.",
    )  # fmt: skip
    compounds: tuple[InjectedResult, ...] = table(
        "Compounds", section=RESULTS, most_rows=200,
        help="Give the run average, or the injections. A result below its detection limit is reported at it.",
    )  # fmt: skip
    spikes: tuple[AddedSpike, ...] = table("Spikes", section=SPIKES, most_rows=200, help=SHARED_SPIKES)


@equation("Cavg", "Mean of the injections", cite="Method 18, §8.2")
def injection_mean(injections: list[Figure]) -> Term:
    return mean(injections)


@equation("ΔC", "Furthest injection from their mean", unit="%", cite="Method 18, §8.2")
def injection_spread(injections: list[Figure], average: Term) -> Term:
    return 100 * greatest(*(absolute(injection - average) for injection in injections)) / average


@equation("%R", "Spike recovery", unit="%", cite="Method 18, §8.4")
def spike_recovery(spiked: Term, unspiked: Term, added: Term) -> Term:
    return 100 * (spiked - unspiked) / added


class Method18(ByCompound):
    title = "Method 18"
    subject = "Organic compounds by gas chromatography"
    principle = (
        "The compounds of a gas sample are separated by gas chromatography and measured one by one. A spike "
        "shows their recovery."
    )
    sheet_class = ChromatographySheet
    correction_cite = "Method 18, §8.4"

    @property
    def corrects(self) -> bool:
        return self.sheet.sampling != "direct"

    @property
    def recovery_criterion(self) -> Criterion:  # type: ignore[override]
        return RECOVERY if self.corrects else DIRECT_RECOVERY

    def work_out_recovery(self, spike: Cells) -> Figure:
        return spike_recovery(spike.spiked, spike.unspiked, spike.added)

    def measured_in(self, row: Cells) -> Figure:
        injections = [row.figure(name) for name in INJECTIONS if row.has(name)]
        if row.has("value") or not injections:
            return row.value
        average = row.beside(injection_mean(injections).described(flag=Flag.ADL))
        # Below the detection limit the injections are noise, and need not agree.
        if len(injections) > 1 and (average.value or 0) > (row.entries.detection_limit or 0):
            spread = row.beside(injection_spread(injections, average).described(flag=None))
            name = row.entries.pollutant
            self.about(name).check(AGREEMENT, spread, cell=row.cell(INJECTIONS[0]), detail=name)
        return average

    def assess(self) -> None:
        super().assess()
        self.check_each_spiked(SPIKED)


METHOD = Method18
