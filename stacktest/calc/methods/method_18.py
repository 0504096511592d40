"""Method 18: organic compounds by gas chromatography."""

from dataclasses import replace
from typing import Any

from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.methods.base import Trait
from stacktest.calc.methods.shared.compounds import (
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
from stacktest.calc.methods.shared.qa_records import holder, peers, qa_answer, qa_number, require
from stacktest.calc.sheets import Number, Text, Whole, choice, table, whole
from stacktest.calc.trace import Figure, Flag, Term, absolute, equation, maximum, mean
from stacktest.calc.trace.checks import Criterion

INJECTIONS = ("injection_1", "injection_2", "injection_3")

RECOVERY = Criterion(
    "spike_recovery",
    "Spike recovery",
    "Method 18, §8.4",
    low=70,
    high=130,
    required=True,
    advice="This way of sampling does not suit the compound.",
)
DIRECT_RECOVERY = replace(RECOVERY, low=90, high=110, advice="Look for a leak or a cold spot in the line.")
SPIKED = replace(RECOVERY, name="spike_recorded", advice="Enter the spike with any one run of this series.")
SPIKE_LEVEL = Criterion(
    "spike_level",
    "Spike against the sample",
    "Method 18, §8.4.2.1 and §8.4.3",
    40,
    60,
    advice="Repeat the spike at about half of the sample's level.",
)
STANDARDS = Criterion(
    "standard_injections",
    "Injections of the standards",
    "Method 18, §8.2.1.5.2.1",
    high=5,
    advice="Inject again until three results agree.",
)
POST_CALIBRATION = Criterion(
    "post_calibration",
    "Mid gas after the samples",
    "Method 18, §8.2.1.5.2.2",
    -5,
    5,
    advice="Calibrate again, calculate the results from both calibrations, and say so under QA records.",
)
BOTH_CALIBRATIONS = replace(POST_CALIBRATION, advisory=True, advice="The results rest on both calibrations.")
DIRECT_SAMPLES = Criterion(
    "direct_samples",
    "Samples in the run",
    "Method 18, §8.2.2.2",
    low=5,
    required=True,
    advice="Analyze more.",
)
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
        "Sampled by",
        {"bag": "Bag", "tube": "Adsorbent tube", "direct": "Direct interface"},
        default="bag",
        section=SETUP,
        help="Results from bags and tubes are divided by their recovery.",
    )
    samples: Whole = whole(
        "Samples analyzed in the run",
        at_least=1,
        section=SETUP,
        when=lambda sheet: sheet.sampling == "direct",
    )
    standards_spread: Number = qa_number("Standards, farthest injection from the average", "Δstd", at_least=0)
    post_calibration: Number = qa_number("Mid gas after the samples, change", "Δmid")
    both_calibrations: bool | None = qa_answer(
        "Results rest on both calibrations", help="After a change over 5%."
    )
    compounds: tuple[InjectedResult, ...] = table(
        "Compounds",
        section=RESULTS,
        most_rows=200,
        help="Give the run average, or the injections. A result below its detection limit is reported at it.",
    )
    spikes: tuple[AddedSpike, ...] = table("Spikes", section=SPIKES, most_rows=200, help=SHARED_SPIKES)


@equation("Cavg", "Average of the injections", cite="Method 18, §8.2")
def injection_mean(injections: list[Figure]) -> Term:
    return mean(injections)


@equation("ΔC", "Farthest injection from their average", unit="%", cite="Method 18, §8.2")
def injection_spread(injections: list[Figure], average: Term) -> Term:
    return 100 * maximum(*(absolute(injection - average) for injection in injections)) / average


@equation("%R", "Spike recovery", unit="%", cite="Method 18, §8.4")
def spike_recovery(spiked: Term, unspiked: Term, added: Term) -> Term:
    return 100 * (spiked - unspiked) / added


@equation("S%", "Spike, of the sample", unit="%", cite="Method 18, §8.4")
def spike_level(added: Term, sample: Term) -> Term:
    return 100 * added / sample


class Method18(ByCompound):
    title = "Method 18"
    subject = "Organic compounds by gas chromatography"
    principle = (
        "The compounds of a gas sample are separated by gas chromatography and measured one by one. A spike "
        "shows their recovery."
    )
    sheet_class = ChromatographySheet
    traits = frozenset({Trait.LABORATORY})
    correction_cite = "Method 18, §8.4"

    @property
    def corrects(self) -> bool:
        return self.sheet.sampling != "direct"

    @property
    def recovery_criterion(self) -> Criterion:  # type: ignore[override]
        return RECOVERY if self.corrects else DIRECT_RECOVERY

    @property
    def pools_spikes(self) -> bool:
        return self.sheet.sampling == "tube"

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
        if not self.compounds:
            return
        require(self, STANDARDS, "standards_spread")
        both = holder(self, "both_calibrations").entries.both_calibrations
        require(self, BOTH_CALIBRATIONS if both else POST_CALIBRATION, "post_calibration")
        if self.corrects:
            self.check_each_spiked(SPIKED)
            for row in self.cells.rows("spikes"):
                self._check_spike_level(row)
            return
        self.check(DIRECT_SAMPLES, self.cells.samples)
        if not self.recoveries:
            self.ask_for(SPIKED, self.cells.cell("spikes"), "a spike of at least one compound")

    def _check_spike_level(self, spike: Cells) -> None:
        """Against the sample that was spiked, or the series' average if that is nearer."""
        name, entries = spike.entries.pollutant, spike.entries
        if name not in self.compounds:
            return
        recorder, limit = self.about(name), self.compounds[name].entries.detection_limit
        if not (spike.has("added") and spike.has("unspiked")):
            recorder.ask_for(SPIKE_LEVEL, spike.cell("added"), detail=name)
        elif entries.unspiked <= (limit or 0):
            if limit and self.sheet.sampling == "bag":
                level = spike_level(spike.added, self.compounds[name].detection_limit)
                # The method says five times the detection limit, and gives no tolerance.
                recorder.check(
                    replace(SPIKE_LEVEL, unverified=True),
                    level,
                    low=400,
                    high=600,
                    cell=spike.cell("added"),
                    detail=name,
                )
        else:
            typed = [
                run.compounds[name]
                for run in peers(self)
                if name in run.compounds and not run.run.void_reason
            ]
            values = [row.value for row in typed if row.has("value")]
            samples = [
                spike.unspiked,
                *([injection_mean(values).described(title="Average of the runs")] if values else []),
            ]
            levels = [spike_level(spike.added, sample).described(flag=None) for sample in samples]
            nearest = min(levels, key=lambda level: abs(float(level.value or 0) - 50))
            recorder.check(SPIKE_LEVEL, nearest, cell=spike.cell("added"), detail=name)

    def spike_work(self, name: str) -> Recorder:
        """Through a direct interface, one compound's recovery speaks for all."""
        return super().spike_work(name) if self.corrects else self


METHOD = Method18
