"""Whether a dry gas meter's factor Y held: its calibration before the test, and the checks after it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.shared.equipment import (
    CALIBRATIONS,
    calibrated_field,
    check_in_date,
    dates_of,
    due_field,
)
from stacktest.calc.methods.shared.gas_equations import RANKINE, WATER_PER_MERCURY
from stacktest.calc.methods.shared.metering import Metered, MeterSheet
from stacktest.calc.methods.shared.qa_records import holder
from stacktest.calc.sheets import Day, Number, Row, number, table
from stacktest.calc.trace import Figure, Term, absolute, equation, maximum, mean, minimum, root
from stacktest.calc.trace.checks import Criterion

METER = ("meter_box", "meter_factor")  # the runs alike in these share one check after the test

POST_TEST_FACTOR = Criterion(
    "post_test_factor",
    "Post-test meter factor against Y",
    "Method 5, §10.3.2",
    high=5,
    advice="Recalibrate the meter and enter the new factor. The lower of it and Y is then used.",
)
RECALIBRATED = replace(
    POST_TEST_FACTOR,
    cite="Method 5, §10.3.3",
    advisory=True,
    advice="The meter was recalibrated, and the factor that gives the smaller volume is used.",
)
TRIAL_FACTORS = Criterion(
    "calibration_factors",
    "Meter calibration, farthest Y from the average",
    "Method 5, §10.3.1",
    high=0.02,
    unverified=True,
    advice="Service the meter and calibrate it again.",
)
TRIAL_ORIFICES = replace(
    TRIAL_FACTORS,
    name="calibration_orifices",
    title="Meter calibration, farthest ΔH@ from the average",
    high=0.2,
)


class MeterTrial(Row):
    factor: Number = number("Meter factor", "Yi", above=0, usual=(0.9, 1.1), aliases=("y", "gamma"))
    orifice_constant: Number = number("Orifice constant", "ΔH@", "in. H₂O", above=0, aliases=("dh@",))


class CalibratedMeterSheet(MeterSheet):
    carried_over = (*MeterSheet.carried_over, *dates_of("meter_box"), "meter_trials")

    meter_box_calibrated: Day = calibrated_field("Meter box")
    meter_box_due: Day = due_field("Meter box")
    post_meter_factor: Number = number(
        "Meter factor after the test",
        "Yp",
        above=0,
        section=CALIBRATIONS,
        help="The average of three trials.",
    )
    recalibrated_factor: Number = number(
        "Meter factor from a full recalibration",
        "Yr",
        above=0,
        usual=(0.9, 1.1),
        section=CALIBRATIONS,
        help="Only if the factor after the test is more than 5% from Y.",
    )
    meter_trials: tuple[MeterTrial, ...] = table(
        "Meter calibration before the test", section=CALIBRATIONS, most_rows=30
    )


@equation("ΔY", "Change in the meter factor", unit="%", cite="Method 5, §10.3.2")
def factor_change(after: Term, before: Term) -> Term:
    return 100 * absolute(after - before) / before


@equation("Y", "Meter factor used", unit="", cite="Method 5, §10.3.3")
def lower_factor(before: Term, recalibrated: Term) -> Term:
    return minimum(before, recalibrated)


@equation("Δ", "Farthest trial from their average", cite="Method 5, §10.3.1")
def furthest_trial(trials: list[Figure]) -> Term:
    return maximum(maximum(*trials) - mean(trials), mean(trials) - minimum(*trials))


@equation("√ΔH(avg)", "Average root of orifice pressure", unit="√(in. H₂O)", cite="Method 5, §16.3")
def mean_root_orifice(readings: Sequence[Term]) -> Term:
    return mean(root(reading) for reading in readings)


@equation("Yqa", "Meter factor from the orifice, Yqa", unit="", cite="Method 5, §16.3")
def field_meter_factor(
    minutes: Term,
    volume: Term,
    temperature: Term,
    constant: Term,
    barometric: Term,
    orifice: Term,
    weight: Term,
    root_orifice: Term,
) -> Term:
    pressure = barometric + orifice / WATER_PER_MERCURY
    radicand = 0.0319 * (temperature + RANKINE) * 29 / (constant * pressure * weight)
    return minutes / volume * root(radicand) * root_orifice


class CalibratedMeter(Metered):
    @cached_property
    def meter_factor(self) -> Figure:
        later = holder(self, "recalibrated_factor", equipment=METER)
        if later.has("recalibrated_factor"):
            return self.add(lower_factor(self.cells.meter_factor, later.recalibrated_factor))
        return self.cells.meter_factor

    @property
    def recalibrated(self) -> bool:
        return self.meter_factor is not self.cells.meter_factor

    @cached_property
    def post_test(self) -> Cells:
        return holder(self, "post_meter_factor", equipment=METER)

    @property
    def checks_meter_by_orifice(self) -> bool:
        """Whether Yqa can stand in for a calibration after the test."""
        return False

    def assess(self) -> None:
        super().assess()
        cells, after = self.cells, self.post_test
        check_in_date(self, "meter_box")
        if after.has("post_meter_factor"):
            change = factor_change(after.post_meter_factor, cells.meter_factor)
            criterion = RECALIBRATED if self.recalibrated else POST_TEST_FACTOR
            self.check(criterion, change, cell=after.cell("post_meter_factor"))
        elif self.readings and not (self.recalibrated or self.checks_meter_by_orifice):
            self.ask_for(POST_TEST_FACTOR, cells.cell("post_meter_factor"))
        for column, criterion in (("factor", TRIAL_FACTORS), ("orifice_constant", TRIAL_ORIFICES)):
            trials = [row.figure(column) for row in cells.rows("meter_trials") if row.has(column)]
            if len(trials) > 1:
                self.check(criterion, furthest_trial(trials), cell=cells.cell("meter_trials"))
