"""The limits that stack tests show, by subpart and class."""

from dataclasses import dataclass
from decimal import Decimal

from stacktest.calc.reference.pollutants import (
    DIOXINS_TOTAL,
    HCL,
    LEAD,
    MERCURY,
    OPACITY,
    PM,
    VISIBLE_EMISSIONS,
)
from stacktest.calc.trace import Basis
from stacktest.calc.trace.verdicts import Limit

CADMIUM = "Cadmium"
SEVEN_PERCENT = Basis(oxygen=Decimal(7))
TABLES = (
    "40 CFR 60 subpart AAAA, Table 1",
    "40 CFR 60 subpart BBBB, Table 2",
    "40 CFR 60 subpart BBBB, Table 4",
)
NEW, CLASS_I, CLASS_II = range(3)

# The unit, then the limit in each of TABLES. Every printed digit is significant, as in 30 and 250.
_CONCENTRATIONS = {
    DIOXINS_TOTAL: ("ng/dscm", ("13", "30", "125")),
    CADMIUM: ("mg/dscm", ("0.020", "0.040", "0.10")),
    LEAD: ("mg/dscm", ("0.20", "0.490", "1.6")),
    MERCURY: ("mg/dscm", ("0.080", "0.080", "0.080")),
    PM: ("mg/dscm", ("24", "27", "70")),
    HCL: ("ppmvd", ("25", "31", "250")),
}
_CLASS_I_DIOXINS_WITH_PRECIPITATOR = "60"
_REDUCTIONS = {MERCURY: ("85", "85", "85"), HCL: ("95", "95", "50")}
_VISIBLE = {OPACITY: "10", VISIBLE_EMISSIONS: "5"}


@dataclass(frozen=True)
class LimitTable:
    column: int
    precipitator: bool

    def limit(self, pollutant: str) -> Limit:
        if pollutant in _VISIBLE:
            return Limit(pollutant, _VISIBLE[pollutant], "%", TABLES[self.column])
        unit, values = _CONCENTRATIONS[pollutant]
        value = values[self.column]
        if (pollutant, self.column, self.precipitator) == (DIOXINS_TOTAL, CLASS_I, True):
            value = _CLASS_I_DIOXINS_WITH_PRECIPITATOR
        return Limit(pollutant, value, unit, TABLES[self.column], SEVEN_PERCENT)

    def reduction(self, pollutant: str) -> Limit:
        value = _REDUCTIONS[pollutant][self.column]
        return Limit(f"{pollutant} reduction", value, "%", TABLES[self.column], direction="minimum")
