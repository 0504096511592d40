"""What plants monitor between tests. A key is the `parameter` of the operating limits on that quantity."""

from decimal import Decimal
from typing import NamedTuple

_DAYS, _MINUTES, _ROLLING, _BLOCK = "30-operating-day", "180-minute", "3-hour-rolling", "3-hour-block"
WINDOWS = {
    "reading": "each reading",
    "cycle": "each regeneration cycle",
    "hour": "hourly average",
    _MINUTES: "180-minute rolling average",
    _ROLLING: "3-hour rolling average",
    _BLOCK: "3-hour block average",
    "4-hour-block": "4-hour block average",
    "8-hour-block": "8-hour block average",
    "day": "daily average",
    "month": "monthly average",
    _DAYS: "30-operating-day rolling average",
}


class Parameter(NamedTuple):
    title: str
    unit: str
    window: str = "hour"
    direction: str = ""  # of its usual limit; none for one that only serves another's average
    pollutant: str = ""  # that it stands for
    hour_rule: str = "usual"
    continuous: bool = True  # whether time without readings is downtime
    restarts: bool = True  # whether a rolling average starts over when the raw mill does
    diluted: bool = False  # its limit is dry and at 7% oxygen
    startup_allowance: Decimal = Decimal(0)  # percent
    retest_from: int | None = None  # percent over the limit from which the rule demands another test
    retest_days: int = 0  # allowed for that test
    most_retests: int | None = None  # in twelve months; more is a presumptive violation
    in_sludge: bool = False  # analysed in a laboratory, not logged


# The keys are the fields of `averaging.Operation`.
STATES = {
    "operating": Parameter("Unit operating", ""),
    "startup_shutdown": Parameter("Startup or shutdown", ""),
    "mill": Parameter("Raw mill on", ""),
    "clinker": Parameter("Clinker production", "ton/h"),
}
_DILUENTS = {"oxygen": Parameter("Oxygen, dry", "%"), "moisture": Parameter("Moisture", "%")}
_PM, _DIOXINS, _HCL = "Particulate matter, for metals", "Dioxins and furans", "Hydrogen chloride"
_ORGANICS = "Organic hazardous air pollutants"
_INLET = Parameter("", "°F", _MINUTES, "maximum", _DIOXINS, startup_allowance=Decimal(10))
_CARBON = Parameter("", "", _ROLLING, "minimum", _DIOXINS)
_SCRUBBER = {
    "scrubber_pressure_drop": Parameter("Scrubber pressure drop", "in. H₂O", "reading", "minimum"),
    "scrubber_liquid_flow": Parameter("Scrubber liquid flow", "gal/min", "reading", "minimum"),
}
_CEMENT = {
    "pm_cpms": Parameter("PM CPMS", "mA", _DAYS, "maximum", _PM, "parameter", retest_from=0),
    "inlet_temperature": _INLET._replace(title="Kiln control device inlet temperature"),
    "bypass_temperature": _INLET._replace(title="Bypass control device inlet temperature"),
    "thc": Parameter("THC, for organic HAP", "ppmvw", _DAYS, "maximum", _ORGANICS, retest_from=10),
    "so2": Parameter("SO₂, for HCl", "ppmv", _DAYS, "maximum", _HCL, retest_from=10),
    "hcl_cpms": Parameter("HCl CPMS", "ppmvw", _DAYS, "maximum", _HCL, "parameter", retest_from=0),
    "thc_kiln_stack": Parameter("THC CEMS", "ppmvd", _DAYS, "maximum", _ORGANICS, diluted=True),
    "hcl_kiln_stack": Parameter("HCl CEMS", "ppmvd", _DAYS, "maximum", _HCL, diluted=True),
    "mercury": Parameter("Mercury", "µg/scm", _DAYS, "maximum", "Mercury"),
    "stack_flow": Parameter("Stack flow, for mercury", "scm/h"),
    "carbon_rate": _CARBON._replace(title="Sorbent injection rate", unit="lb/h"),
    "carrier_flow": _CARBON._replace(title="Carrier gas flow", unit="cfm", restarts=False),
    "carrier_pressure_drop": _CARBON._replace(
        title="Carrier gas pressure drop", unit="in. H₂O", restarts=False
    ),
    **{
        key: each._replace(window=_DAYS, pollutant=_HCL, hour_rule="parameter")
        for key, each in _SCRUBBER.items()
    },
    "scrubber_ph": Parameter("Scrubber liquid pH", "", _DAYS, "minimum", _HCL, "parameter"),
    "sorbent_rate": Parameter("Dry scrubber sorbent rate", "lb/h", _DAYS, "minimum", _HCL, "parameter"),
    **_DILUENTS,
}
_DAILY = Parameter("", "", "day", "minimum", continuous=False)
_SLUDGE = {
    "thc_exit_gas": Parameter("THC in the exit gas", "ppmvd", "month", "maximum", diluted=True),
    "co_exit_gas": Parameter("CO in the exit gas", "ppmvd", "month", "maximum", diluted=True),
    "combustion_temperature": Parameter("Combustion temperature", "°F", "day", "maximum"),
    **{key: each._replace(window="day", continuous=False) for key, each in _SCRUBBER.items()},
    "precipitator_voltage": _DAILY._replace(title="Precipitator secondary voltage", unit="kV"),
    "filter_pressure_drop": _DAILY._replace(title="Fabric filter pressure drop", unit="in. H₂O"),
    **{
        f"sludge_{metal.lower()}": Parameter(
            f"{metal} in the sludge", "mg/kg", "month", "maximum", in_sludge=True
        )
        for metal in ("Lead", "Arsenic", "Cadmium", "Chromium", "Nickel")
    },
    **{key: each._replace(window="month") for key, each in _DILUENTS.items()},
}
_COATING = {
    "combustion_temperature": Parameter("Combustion temperature", "°F", _BLOCK, "minimum"),
    "catalyst_inlet_temperature": Parameter("Temperature before the catalyst bed", "°F", _BLOCK, "minimum"),
    "catalyst_temperature_rise": Parameter("Temperature rise across the bed", "Δ°F", _BLOCK, "minimum"),
    "condenser_outlet_temperature": Parameter("Condenser outlet gas temperature", "°F", _BLOCK, "maximum"),
    "desorption_temperature": Parameter("Desorption gas temperature", "°F", _BLOCK, "minimum"),
    "concentrator_pressure_drop": Parameter("Concentrator pressure drop", "in. H₂O", _BLOCK, "minimum"),
}
_COMBUSTOR = {
    "load": Parameter("Load", "lb/h", "4-hour-block", "maximum"),
    "pm_control_inlet_temperature": Parameter(
        "PM control inlet temperature", "°F", "4-hour-block", "maximum"
    ),
    "carbon_feed": Parameter("Carbon feed rate", "lb/h", "8-hour-block", "minimum"),
}
LIMITED_AS_A_WHOLE = ("coating", "combustor")  # rules whose operating limits belong to no one stack
_BY_RULE = {
    "cement": _CEMENT,
    "sludge": _SLUDGE,
    "coating": _COATING,
    "combustor": _COMBUSTOR,
    "battery": _SCRUBBER,
    "minerals": _SCRUBBER,
}


def parameters_of(rule_key: str) -> dict[str, Parameter]:
    """A test or a permit may limit others, such as each capture device of a coating line."""
    return _BY_RULE.get(rule_key, {})
