"""The operating limits of each control and capture device: §63.4567. None has a margin."""

from collections.abc import Iterator

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.ledger import slug
from stacktest.calc.rules.coating.process import holder_of
from stacktest.calc.rules.coating.readings import CITE, Parameter, average_over_test
from stacktest.calc.rules.coating.sheets import DEVICES, ENCLOSURE, CoatingProfile
from stacktest.calc.rules.shared.matching import Match
from stacktest.calc.trace import Figure, Term, absolute, cited, equation, missing_figure
from stacktest.calc.trace.verdicts import Direction

BLOCK = "3-hour-block"
# Parameter, figure, direction and averaging window.
Setting = tuple[str, Figure, Direction, str]


@equation("ΔT", "Temperature rise across the bed", unit="Δ°F", cite=f"{CITE}(b)(1)")
def bed_rise(outlet: Term, inlet: Term) -> Term:
    return outlet - inlet


@equation("|Pg|", "Size of the static pressure", cite=f"{CITE}(f)")
def suction(static_pressure: Term) -> Term:
    return absolute(static_pressure)


COMBUSTION = Parameter(
    "combustion_temperature",
    "Combustion temperature",
    "°F",
    "minimum",
    "(a)",
    DEVICES["thermal"],
    "thermal_readings",
    lambda row: row.combustion,
)
BED_INLET = Parameter(
    "catalyst_inlet_temperature",
    "Temperature before the catalyst bed",
    "°F",
    "minimum",
    "(b)(2)",
    DEVICES["catalytic"],
    "catalyst_readings",
    lambda row: row.bed_inlet,
)
BED_INLET_WITH_PLAN = BED_INLET._replace(paragraph="(b)(3)", table="catalyst_inlet_readings")
BED_RISE = Parameter(
    "catalyst_temperature_rise",
    "Temperature rise across the catalyst bed",
    "Δ°F",
    "minimum",
    "(b)(2)",
    DEVICES["catalytic"],
    "catalyst_readings",
    lambda row: row.beside(bed_rise(row.bed_outlet, row.bed_inlet)),
)
CONDENSER = Parameter(
    "condenser_outlet_temperature",
    "Condenser outlet gas temperature",
    "°F",
    "maximum",
    "(d)",
    DEVICES["condenser"],
    "condenser_readings",
    lambda row: row.outlet,
)
DESORPTION = Parameter(
    "desorption_temperature",
    "Desorption concentrate gas temperature",
    "°F",
    "minimum",
    "(e)",
    DEVICES["concentrator"],
    "concentrator_readings",
    lambda row: row.desorption,
)
DILUTE_DROP = Parameter(
    "concentrator_pressure_drop",
    "Pressure drop across the concentrator",
    "in. H₂O",
    "minimum",
    "(e)",
    DEVICES["concentrator"],
    "concentrator_readings",
    lambda row: row.pressure_drop,
)
ENCLOSURE_LIMITS = {
    "pressure_drop": ("Pressure drop across the enclosure", "0.007", "in. H₂O"),
    "face_velocity": ("Face velocity at the enclosure's openings", "200", "ft/min"),
}


def logged_parameters(profile: CoatingProfile) -> list[Parameter]:
    by_device = {
        "thermal": [COMBUSTION],
        "catalytic": [BED_INLET_WITH_PLAN] if profile.catalyst_plan else [BED_INLET, BED_RISE],
        "condenser": [CONDENSER],
    }
    concentrator = profile.concentrator or profile.device == "concentrator"
    return [*by_device.get(str(profile.device), []), *([DESORPTION, DILUTE_DROP] if concentrator else [])]


def control_limits(test: Assessment, matches: list[Match]) -> Iterator[Setting]:
    for parameter in logged_parameters(test.profile.entries):
        yield parameter.name, average_over_test(test, parameter, matches), parameter.direction, BLOCK
    if test.profile.entries.device == "adsorber":
        recorder, cite = test.at(location=DEVICES["adsorber"]), f"{CITE}(c)"
        gas = test.inputs.desorbing_gas.described(title="Desorbing gas per regeneration cycle", cite=cite)
        bed = test.inputs.cooled_bed.described(title="Carbon bed temperature after cooling", cite=cite)
        yield "desorbing_gas_mass", recorder.for_reading(recorder.add(gas)), "minimum", "cycle"
        yield "carbon_bed_temperature", recorder.for_reading(recorder.add(bed)), "maximum", "cycle"


def enclosure_limit(test: Assessment) -> Setting:
    monitor = test.profile.entries.enclosure_monitor
    title, value, unit = ENCLOSURE_LIMITS[monitor]
    note = "Fixed by the rule, not by the test. Not confirmed against the official table."
    recorder = test.at(location=ENCLOSURE)
    figure = cited(
        f"enclosure_{monitor}", title, "O", value, unit, "40 CFR 63 subpart PPPP, Table 1", note=note
    )
    return figure.name, recorder.for_reading(recorder.add(figure)), "minimum", BLOCK


def capture_limits(test: Assessment, matches: list[Match]) -> Iterator[Setting]:
    """One for each capture device and each of the two parameters that was logged for it."""
    rows = [
        row
        for match in matches
        for row in holder_of(match, "capture_readings").process_cells.rows("capture_readings")
    ]
    logged = {
        (_key(row), column): row for row in reversed(rows) for column in ("flow", "static") if row.has(column)
    }
    for (key, column), row in sorted(logged.items(), key=lambda item: item[0]):
        parameter = _capture_parameter(test, key, row.entries.device or "Capture device", column)
        yield parameter.name, average_over_test(test, parameter, matches), "minimum", BLOCK
    if not logged:
        needs = "the flow or static pressure of each capture device"
        yield (
            "capture_flow",
            missing_figure("capture_flow", "Capture device flow", "O", "cfm", needs),
            "minimum",
            BLOCK,
        )


def _key(row: Cells) -> str:
    return slug((row.entries.device or "").casefold()).replace("-", "_")


def _capture_parameter(test: Assessment, key: str, device: str, column: str) -> Parameter:
    by_size = column == "static" and test.inputs.entries.static_pressure == "size"
    name, title, unit = ("capture_flow", "Gas flow", "cfm")
    if column == "static":
        name, title = (
            ("capture_suction", "Duct suction") if by_size else ("capture_pressure", "Duct static pressure")
        )
        unit = "in. H₂O"
    return Parameter(
        f"{name}_{key}".rstrip("_"),
        f"{title}, {device}",
        unit,
        "minimum",
        "(f)",
        device,
        "capture_readings",
        read=lambda row: row.beside(suction(row.static)) if by_size else row.figure(column),
        selects=lambda row: _key(row) == key and row.has(column),
    )
