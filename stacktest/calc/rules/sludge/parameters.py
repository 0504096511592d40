"""What is monitored between tests."""

from stacktest.calc.reference.parameters import DILUENTS, SCRUBBER, Parameter

_DAILY = Parameter("", "", "day", "minimum", continuous=False)
PARAMETERS = {
    "thc_exit_gas": Parameter("THC in the exit gas", "ppmvd", "month", "maximum", diluted=True),
    "co_exit_gas": Parameter("CO in the exit gas", "ppmvd", "month", "maximum", diluted=True),
    "combustion_temperature": Parameter("Combustion temperature", "°F", "day", "maximum"),
    **{key: each._replace(window="day", continuous=False) for key, each in SCRUBBER.items()},
    "precipitator_voltage": _DAILY._replace(title="Precipitator secondary voltage", unit="kV"),
    "filter_pressure_drop": _DAILY._replace(title="Fabric filter pressure drop", unit="in. H₂O"),
    **{
        f"sludge_{metal.lower()}": Parameter(
            f"{metal} in the sludge", "mg/kg", "month", "maximum", in_records=True
        )
        for metal in ("Lead", "Arsenic", "Cadmium", "Chromium", "Nickel")
    },
    **{key: each._replace(window="month") for key, each in DILUENTS.items()},
}
