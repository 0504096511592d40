"""The bases that older state limits use: CO₂, excess air, and the weight of the gas."""

from stacktest.calc.trace import Term, equation

CUBIC_FEET_PER_POUND_MOLE = 385.3  # at 68 °F and 29.92 in. Hg
AIR_WEIGHT = 28.84  # of dry air, with the weights of Method 3


@equation("Cc", "Concentration, corrected for CO₂", cite="As in 40 CFR 60.54(b)(1)")
def carbon_dioxide_corrected(concentration: Term, reference: Term, carbon_dioxide: Term) -> Term:
    return concentration * reference / carbon_dioxide


@equation("Fa", "Air beyond the reference, per volume of dry gas", unit="", cite="From Method 3B, Eq. 3B-1")
def surplus_air(reference: Term, oxygen: Term, carbon_dioxide: Term) -> Term:
    return (oxygen - reference / 100 * (0.264 * (100 - oxygen - carbon_dioxide) - oxygen)) / 20.9


@equation(
    "Cc", "Concentration, corrected for excess air", cite="The dry gas, less the air beyond the reference"
)
def excess_air_corrected(concentration: Term, surplus: Term) -> Term:
    return concentration / (1 - surplus)


@equation("Md", "Weight of the dry gas", unit="lb/lb-mol", cite="Method 3, Eq. 3-1")
def dry_gas_weight(oxygen: Term, carbon_dioxide: Term) -> Term:
    return 0.44 * carbon_dioxide + 0.32 * oxygen + 0.28 * (100 - oxygen - carbon_dioxide)


@equation(
    "Mw", "Weight of the gas with its water, per mole of dry gas", unit="lb/lb-mol", cite="Method 2, Eq. 2-6"
)
def wet_gas_weight(dry: Term, moisture: Term) -> Term:
    return dry + 18 * moisture / (100 - moisture)


@equation(
    "Mc",
    "Weight of the gas at the reference excess air",
    unit="lb/lb-mol",
    cite="The gas, less the air beyond the reference",
)
def corrected_gas_weight(weight: Term, surplus: Term) -> Term:
    return weight - AIR_WEIGHT * surplus


@equation("Eg", "Emissions per weight of gas", unit="", cite="Ideal gas at 68 °F and 29.92 in. Hg")
def per_gas_weight(concentration: Term, weight: Term) -> Term:
    return concentration * CUBIC_FEET_PER_POUND_MOLE * 1000 / weight
