"""The units and bases in which emissions are stated."""

from typing import NamedTuple

from stacktest.calc.trace.units import Kind, kind_of, units_of


class Compound(NamedTuple):
    carbons: int
    molecular_weight: str


CALIBRATION_COMPOUNDS = {
    "carbon": Compound(1, "12.011"),
    "methane": Compound(1, "16.04"),
    "ethane": Compound(2, "30.07"),
    "propane": Compound(3, "44.10"),
    "butane": Compound(4, "58.12"),
}
COMPOUNDS = list(CALIBRATION_COMPOUNDS)


class Quotient(NamedTuple):
    """A unit that is a mass rate over a production rate."""

    unit: str
    rate: str
    production: str


QUOTIENTS = {
    kind_of(quotient.unit): quotient
    for quotient in (
        Quotient("lb/ton", "lb/h", "ton/h"),
        Quotient("g/hp-h", "g/h", "hp"),
        Quotient("lb/MMBtu", "lb/h", "MMBtu/h"),
        Quotient("lb/gal", "lb/h", "gal/h"),
        Quotient("lb/item", "lb/h", "items/h"),
    )
}
PRODUCTION_UNITS = [
    "ton/h",
    "Mg/h",
    "lb/h",
    "kg/h",
    "ton/day",
    "Mg/day",
    "hp",
    "kW",
    "MW",
    "MMBtu/h",
    "GJ/h",
    "gal/h",
    "items/h",
]
PER_WET_GAS, PER_DRY_GAS = PER_GAS = ("lb/1000 lb gas", "lb/1000 lb dry gas")
EMISSION_UNITS = [
    *units_of(Kind.MASS_CONCENTRATION, Kind.DRY_FRACTION, Kind.WET_FRACTION),
    *("lb/h", "kg/h", "g/h", "g/s", "lb/day", "g/day", "kg/day"),
    *units_of(Kind.PER_MASS, Kind.PER_WORK, Kind.PER_HEAT, Kind.ANNUAL),
    *PER_GAS,
    *("lb/gal", "lb/item", "%"),
]
