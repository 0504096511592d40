"""Limits per unit of a process parameter, such as lb/1000 gal of a fuel flow in gal/hr."""

import re
from decimal import Decimal
from typing import NamedTuple

from stacktest.calc.trace.units import canonical_unit, convert_value, kind_of, known_units

_PER_HOUR = {"h": Decimal(1), "hr": Decimal(1), "hour": Decimal(1), "min": Decimal(60), "s": Decimal(3600)}
_ENERGY = {"hp": "hp-h", "bhp": "hp-h", "kW": "kWh", "MW": "MWh"}
_SHORT = {"gpm": "gal/min", "gph": "gal/h", "scfm": "scf/min", "scfh": "scf/h", "tph": "ton/h"}
_PREFIXED = {"klb": "1000 lb", "kgal": "1000 gal", "Mscf": "1000 scf", "MMscf": "1000000 scf"}
_MULTIPLE = re.compile(r"(1,?000(?:,?000)?|100|10) ?(\D.*)")


class Divisor(NamedTuple):
    rate_unit: str  # in which the emission rate is taken
    times: Decimal  # turns the parameter into the limit's denominator per hour, with `over`
    over: Decimal


def rate_unit_of(limit_unit: str) -> str | None:
    """Such as "lb/h" for "lb/1000 gal"; None for a unit that is no mass over something."""
    mass, _, denominator = limit_unit.partition("/")
    unit = canonical_unit(f"{mass}/h")
    return unit if denominator and unit in known_units() and kind_of(unit) == kind_of("lb/h") else None


def divisor(limit_unit: str, parameter_unit: str) -> Divisor | None:
    """None where the parameter is not a rate of what the limit is per."""
    rate_unit, given = rate_unit_of(limit_unit), parameter_unit.strip()
    given = f"{_ENERGY[given]}/h" if given in _ENERGY else _SHORT.get(given.lower(), given)
    quantity, _, period = (part.strip() for part in given.rpartition("/"))
    if rate_unit is None or (period not in _PER_HOUR and period != "day"):
        return None
    (count, unit), (wanted_count, wanted) = _counted(quantity), _counted(limit_unit.partition("/")[2])
    if kind_of(unit) != kind_of(wanted):
        return None
    times = count * _PER_HOUR.get(period, 1) * convert_value(Decimal(1), unit, wanted)
    return Divisor(rate_unit, times, wanted_count * (24 if period == "day" else 1))


def _counted(quantity: str) -> tuple[Decimal, str]:
    """Such as 1000 and "gal" for "1,000 gal". Energy is kept as the power that gives it in an hour."""
    quantity = _PREFIXED.get(quantity.strip(), quantity.strip())
    found = _MULTIPLE.fullmatch(quantity)
    count, name = (found[1].replace(",", ""), found[2]) if found else (1, quantity)
    name = canonical_unit(name).replace("bhp", "hp").replace("-hr", "-h")
    power = next((power for power, energy in _ENERGY.items() if energy == name), None)
    return Decimal(count), power or (
        name if name in known_units() else canonical_unit(name.removesuffix("s"))
    )
