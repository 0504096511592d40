"""The ERT's spelling of emission and process units, to ours and back."""

import re
from decimal import Decimal
from typing import NamedTuple

from stacktest.calc.reference.emission_units import PRODUCTION_UNITS
from stacktest.calc.reference.pollutants import molecular_weight
from stacktest.calc.trace import Basis
from stacktest.calc.trace.units import canonical_unit


class Factor(NamedTuple):
    """An emission factor's unit, in the parts that the ERT keeps apart."""

    mass: str
    measure: str
    production: str  # our unit of the process rate


FACTORS = {
    "lb/ton": Factor("Lb", "Tons", "ton/h"),
    "g/hp-h": Factor("g", "Horsepower-Hour", "hp"),
    "lb/gal": Factor("Lb", "Gallons", "gal/h"),
    "lb/item": Factor("Lb", "Each", "items/h"),
}
_WRITTEN = {"ppmvd": "ppm", "ppbvd": "ppb", "%vd": "percent(%)", "lb/h": "lb/hr", "g/h": "gram/hr"}
_SPELLINGS = {
    "lb": ("lbs", "pound", "pounds"),
    "g": ("gm", "gram", "grams"),
    "kg": ("kilogram", "kilograms"),
    "gr": ("grain", "grains"),
    "Mg": ("megagram", "megagrams", "metric tons", "tonnes"),
    "ton": ("tons",),
    "million tons": (),
    "h": ("hr", "hour"),
    "s": ("sec", "second"),
    "day": (),
    "dscf": (),
    "dscm": (),
    "gal": ("gallon", "gallons"),
    "item": ("each", "items"),
    "hp-h": ("horsepower-hour", "horsepower-hours", "hp-hr", "bhp-hr", "brake horsepower-hour"),
    "kWh": ("kilowatt-hour", "kilowatt-hours", "kw-hr"),
    "MWh": ("megawatt-hour", "megawatt-hours", "mw-hr"),
    "MMBtu": ("million btu", "million btus"),
    "ppmvd": ("ppm", "ppmv", "ppmd", "ppmdv"),
    "ppbvd": ("ppb", "ppbv"),
    "ppmvw": ("ppmw",),
}
_WORDS = {word: ours for ours, words in _SPELLINGS.items() for word in words}
_WORDS |= {ours.lower(): ours for ours in _SPELLINGS if ours != "Mg"}  # mg is not Mg
_RATES = {"hp-h/h": "hp", "kWh/h": "kW", "MWh/h": "MW", "item/h": "items/h"}
_CORRECTED = re.compile(r"(.+?) ?(?:@|\bat) ?([0-9]{1,2}(?:\.[0-9]{1,4})?) ?% ?O[2₂]", re.I)


def write_unit(unit: str, oxygen: Decimal | None = None) -> str:
    written = _WRITTEN.get(unit) or re.sub(r"(?<=[/-])h$", "hr", unit).replace("µ", "u")
    return written if oxygen is None else f"{written}@{oxygen.normalize():f}%O2"


def write_stated(unit: str, basis: Basis) -> str:
    """With its whole basis. The ERT has no words for some, and a bare unit would be read as uncorrected."""
    other = Basis(carbon_dioxide=basis.carbon_dioxide, excess_air=basis.excess_air)
    stated = f"{write_unit(unit, basis.oxygen)} {other}".strip().replace("₂", "2")
    return f"{stated} [{basis.per.replace(' of ', ' ')}]" if basis.per else stated


def read_unit(written: str, pollutant: str = "") -> tuple[str, Decimal | None]:
    """The unit and its oxygen reference. One that is not known stays as it was written."""
    corrected = _CORRECTED.fullmatch(written)
    plain, oxygen = (corrected[1], Decimal(corrected[2])) if corrected else (written, None)
    if plain.lower() in ("percent(%)", "percent", "%"):
        return "%vd" if molecular_weight(pollutant) else "%", oxygen
    # A mass per "Tons of Clinker Produced" is a mass per ton.
    parts = [part.partition(" of ")[0].strip() for part in plain.split("/")]
    unit = canonical_unit("/".join(_WORDS.get(part.lower(), part) for part in parts))
    return unit, oxygen


def write_production_unit(unit: str) -> str:
    measures = {factor.production: f"{factor.measure}/hr" for factor in FACTORS.values()}
    return measures.get(unit) or write_unit(unit)


def read_production_unit(written: str) -> str | None:
    unit = read_unit(written)[0]
    unit = _RATES.get(unit, unit)
    return unit if unit in PRODUCTION_UNITS else None
