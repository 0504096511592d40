"""The miscellaneous table: results of methods with no table of their own, and typed-in values."""

from stacktest.calc.methods.base import Method
from stacktest.calc.methods.shared.run_values import VALUES
from stacktest.calc.reference.fuels import CARBON_FACTOR
from stacktest.calc.trace import Figure, convert
from stacktest.formats.ert.names import RUN_VALUES, VOIDED, write_pollutant
from stacktest.formats.ert.units import write_unit
from stacktest.formats.ert.writer.export import Export, Remainder

_GAS_STATE = ("flow", "moisture", "oxygen")


def whole(run: Method) -> Remainder:
    values = [name for name in RUN_VALUES if name in run.sheet.specs()]
    return Remainder(values, list(run.emissions.measured))


def write_remainder(export: Export, run: Method, remainder: Remainder) -> None:
    """The flow, moisture and oxygen go with the results, so that a reader can restate those."""
    key = export.key(run)

    def add(compound: str, figure: Figure, unit: str) -> None:
        if figure.value is not None:
            export.dump.add(
                "tblOtherMethodRunData",
                Location=key.location,
                RunNumber=key.run,
                Method=key.method,
                Compound=compound,
                EmissionValue=figure,
                UnitsOfMeasure=unit,
                Flag=figure.flag,
                Comments=run.run.void_reason and f"{VOIDED}{run.run.void_reason}",
                RunDate=run.sheet.date,
                ProcRunID=export.process_runs.get(run.run.id),
            )

    for pollutant in remainder.pollutants:
        for figure in run.emissions.typed.get(pollutant) or [run.emissions.measured[pollutant]]:
            basis = figure.basis
            add(write_pollutant(pollutant, basis.compound), figure, write_unit(figure.unit, basis.oxygen))
    for name in remainder.values:
        title, unit = RUN_VALUES[name]
        state = run.value(name) if name in VALUES else run.fuel_factor
        if state and (name in VALUES or (name == "carbon_factor") == (state.name == CARBON_FACTOR)):
            add(title, convert(state, unit), unit)
    if not (run.emissions.measured or any(map(run.measures, _GAS_STATE))) and remainder.values:
        # A method with no pollutant, such as an enclosure's, has only its own figures to report.
        for name, figure in export.states[run.run.id].items():
            if name not in VALUES and figure.unit:
                add(figure.title, figure, write_unit(figure.unit))
