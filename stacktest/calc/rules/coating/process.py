"""What subpart PPPP wants recorded during each run."""

from stacktest.calc.inputs.run_sheets import ProcessSheet
from stacktest.calc.methods.base import Method
from stacktest.calc.rules.shared.matching import Match
from stacktest.calc.sheets import Clock, Number, Row, Text, choice, clock, number, table, text

LOGGED = {
    "section": "Operating parameters",
    "help": "At least every 15 minutes, from the run's start to its end.",
}
CAPTURE = "Capture efficiency"


class Reading(Row):
    time: Clock = clock("Time")


class ThermalReading(Reading):
    combustion: Number = number(
        "Combustion temperature", "Tc", "°F", usual=(1000, 2200), aliases=("temperature",)
    )


class CatalystInletReading(Reading):
    bed_inlet: Number = number("Temperature just before the bed", "Tin", "°F", usual=(300, 1200))


class CatalystReading(CatalystInletReading):
    bed_outlet: Number = number("Temperature just after the bed", "Tout", "°F", usual=(300, 1400))


class CondenserReading(Reading):
    outlet: Number = number("Outlet gas temperature", "To", "°F", usual=(-320, 150), aliases=("temperature",))


class ConcentratorReading(Reading):
    desorption: Number = number("Desorption concentrate gas temperature", "Td", "°F", usual=(100, 700))
    pressure_drop: Number = number("Pressure drop of the dilute stream", "ΔP", "in. H₂O", at_least=0)


class CaptureReading(Reading):
    device: Text = text("Capture device", help="Use the same name in every run and test.")
    flow: Number = number("Gas flow", "Q", "cfm", at_least=0)
    static: Number = number("or duct static pressure", "Pg", "in. H₂O")


class Material(Row):
    name: Text = text("Coating, thinner, additive or cleaner", aliases=("material",))
    fraction: Number = number("TVH mass fraction", "TVHi", at_least=0, at_most=1)
    volume: Number = number("Volume used", "Voli", "gal", at_least=0)
    density: Number = number("Density", "Di", unit_field="density_unit", above=0)


class CapturedMass(Row):
    duct: Text = text("Duct")
    mass: Number = number("TVH captured", "TVHc", "lb", at_least=0)


class CoatingProcess(ProcessSheet):
    thermal_readings: tuple[ThermalReading, ...] = table("Thermal oxidizer", **LOGGED)
    catalyst_readings: tuple[CatalystReading, ...] = table("Catalytic oxidizer", **LOGGED)
    catalyst_inlet_readings: tuple[CatalystInletReading, ...] = table("Catalyst bed inlet", **LOGGED)
    condenser_readings: tuple[CondenserReading, ...] = table("Condenser", **LOGGED)
    concentrator_readings: tuple[ConcentratorReading, ...] = table("Concentrator", **LOGGED)
    capture_readings: tuple[CaptureReading, ...] = table("Capture devices, during the capture run", **LOGGED)
    density_unit: Text = choice("Densities are in", ("lb/gal", "kg/L"), section=CAPTURE)
    materials: tuple[Material, ...] = table(
        "Materials used in the capture run",
        section=CAPTURE,
        most_rows=200,
        help="Total volatile hydrocarbon (TVH) by Method 204A or 204F.",
    )
    captured: tuple[CapturedMass, ...] = table(
        "Captured in the run",
        section=CAPTURE,
        public=True,
        most_rows=50,
        help="Total volatile hydrocarbon (TVH) in each duct to the control device, by Method 204B or 204C.",
    )
    uncaptured: Number = number(
        "TVH not captured in the run",
        "TVHu",
        "lb",
        at_least=0,
        section=CAPTURE,
        public=True,
        help="By Method 204D or 204E.",
    )


def holder_of(match: Match, table_name: str) -> Method:
    """The run on whose process sheet the table is filled in: one of these, or else one made beside them."""
    runs = [*match.runs, *(other for run in match.runs for other in run.companions)]
    return next((run for run in runs if run.process_cells.rows(table_name)), runs[0])
