"""The equations of Methods 2 to 4, in English units. Moisture is in percent throughout."""

from collections.abc import Sequence
from typing import NamedTuple

from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.trace import Constant, Figure, Term, equation, mean, minimum, root, total

RANKINE = 460
STANDARD_TEMPERATURE = Constant(528, "Tstd")
STANDARD_PRESSURE = Constant("29.92", "Pstd")
WATER_PER_MERCURY = 13.6
PITOT_CONSTANT = Constant("85.49", "Kp")


class Constants(NamedTuple):
    standard_ratio: Constant  # °R per in. Hg
    vapor_per_gram: Constant  # ft³
    vapor_per_milliliter: Constant


CONSTANTS = {
    "older": Constants(Constant("17.64", "K1"), Constant("0.04715", "Kg"), Constant("0.04706", "Kv")),
    "newer": Constants(Constant("17.636", "K1"), Constant("0.04716", "Kg"), Constant("0.04706", "Kv")),
}


@equation("", "", cite="Arithmetic average of the readings")
def mean_reading(readings: Sequence[Term]) -> Term:
    return mean(readings)


@equation("Ps", "Stack pressure", unit="in. Hg", cite="Method 2, §12.1")
def stack_pressure(barometric: Term, static: Term) -> Term:
    return barometric + static / WATER_PER_MERCURY


@equation("√Δp", "Root of velocity head", unit="√(in. H₂O)", cite="Method 2, Eq. 2-7")
def root_velocity_head(velocity_head: Term) -> Term:
    return root(velocity_head)


@equation("Md", "Dry molecular weight", unit="g/mol", cite="Method 3, Eq. 3-1")
def dry_molecular_weight(carbon_dioxide: Term, oxygen: Term) -> Term:
    return 0.44 * carbon_dioxide + 0.32 * oxygen + 0.28 * (100 - carbon_dioxide - oxygen)


def dry_weight_of(recorder: Recorder, carbon_dioxide: Figure, oxygen: Figure) -> Figure:
    if (oxygen.value or 0) + (carbon_dioxide.value or 0) > 100:
        carbon_dioxide = recorder.refuse(carbon_dioxide, "O₂ and CO₂ together cannot be more than 100%.")
    return dry_molecular_weight(carbon_dioxide, oxygen)


@equation("Ms", "Wet molecular weight", unit="g/mol", cite="Method 2, Eq. 2-6")
def wet_molecular_weight(dry: Term, moisture: Term) -> Term:
    return dry * (1 - moisture / 100) + 18 * moisture / 100


@equation("vs", "Stack velocity", unit="ft/s", cite="Method 2, Eq. 2-7")
def velocity(pitot: Term, root_head: Term, temperature: Term, pressure: Term, weight: Term) -> Term:
    return PITOT_CONSTANT * pitot * root_head * root((temperature + RANKINE) / (pressure * weight))


@equation("Qa", "Actual flow", unit="acfm", cite="Method 2, §12.8")
def actual_flow(velocity: Term, area: Term) -> Term:
    return 60 * velocity * area


@equation("Qsd", "Dry standard flow", unit="dscfm", cite="Method 2, Eq. 2-8")
def dry_standard_flow(actual: Term, moisture: Term, temperature: Term, pressure: Term) -> Term:
    to_standard = STANDARD_TEMPERATURE / (temperature + RANKINE) * (pressure / STANDARD_PRESSURE)
    return actual * (1 - moisture / 100) * to_standard


@equation("Vm(std)", "Sample volume, dry standard", unit="dscf", cite="Method 5, Eq. 5-1")
def standard_volume(
    k: Term, y: Term, volume: Term, barometric: Term, orifice: Term | None, temperature: Term
) -> Term:
    pressure = barometric if orifice is None else barometric + orifice / WATER_PER_MERCURY
    return k * y * volume * pressure / (temperature + RANKINE)


@equation("ΔW", "Gain", unit="g", cite="Method 4, §11")
def water_gain(final: Term, initial: Term) -> Term:
    return final - initial


@equation("Ww", "Water weighed", unit="g", cite="Method 4, §11")
def water_weighed(gains: Sequence[Term]) -> Term:
    return total(gains)


@equation("Vw(std)", "Water vapor, standard", unit="scf", cite="Method 4, Eq. 4-1 and 4-2")
def vapour_volume(constants: Constants, grams: Term | None, milliliters: Term | None) -> Term:
    if grams is None:
        assert milliliters is not None
        return constants.vapor_per_milliliter * milliliters
    weighed = constants.vapor_per_gram * grams
    return weighed if milliliters is None else constants.vapor_per_milliliter * milliliters + weighed


@equation("Bws(m)", "Moisture, measured", unit="%", cite="Method 4, Eq. 4-4")
def measured_moisture(vapor: Term, dry: Term) -> Term:
    return 100 * vapor / (vapor + dry)


@equation("Pv", "Vapor pressure of water", unit="in. Hg", cite="Antoine fit to the steam tables")
def vapour_pressure(temperature: Term) -> Term:
    return 10 ** (6.6911 - 3144 / (temperature + 390.86))


@equation("Bws(sat)", "Moisture at saturation", unit="%", cite="Method 4, §12.1.7")
def saturated_moisture(vapor: Term, pressure: Term) -> Term:
    return 100 * minimum(1, vapor / pressure)


@equation("Bws", "Moisture", unit="%", cite="Method 4, §12.1.7")
def moisture(measured: Term, saturated: Term) -> Term:
    return minimum(measured, saturated)
