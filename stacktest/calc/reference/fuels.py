"""The F factors of Method 19, Table 19-2: combustion gas per unit of heat input."""

from typing import NamedTuple

from stacktest.calc.trace import Figure, cited

FACTOR_UNIT = "dscf/MMBtu"
CARBON_FACTOR = "carbon_factor"


class Fuel(NamedTuple):
    label: str
    dry: int  # Fd
    carbon: int  # Fc


FUELS = {
    "natural_gas": Fuel("Natural gas", 8710, 1040),
    "propane": Fuel("Propane", 8710, 1190),
    "butane": Fuel("Butane", 8710, 1250),
    "oil": Fuel("Oil", 9190, 1420),
    "anthracite": Fuel("Anthracite", 10100, 1970),
    "bituminous": Fuel("Bituminous coal", 9780, 1800),
    "lignite": Fuel("Lignite", 9860, 1910),
    "wood": Fuel("Wood", 9240, 1830),
    "bark": Fuel("Wood bark", 9600, 1920),
    "municipal_waste": Fuel("Municipal solid waste", 9570, 1820),
}


def tabled_factor(key: str, *, carbon: bool = False) -> Figure:
    fuel, cite = FUELS[key], "Method 19, Table 19-2"
    if carbon:
        return cited(CARBON_FACTOR, "Carbon F factor", "Fc", fuel.carbon, FACTOR_UNIT, cite, note=fuel.label)
    return cited("fuel_factor", "Dry F factor", "Fd", fuel.dry, FACTOR_UNIT, cite, note=fuel.label)
