"""The isokinetic tables: header, traverse points and laboratory masses. Methods 2 and 4 use part of them."""

from decimal import Decimal
from typing import Any

from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.method_4 import MoistureTrain
from stacktest.calc.methods.method_23 import Dioxins
from stacktest.calc.methods.shared.gas_equations import CONSTANTS
from stacktest.calc.methods.shared.train import IsokineticTrain
from stacktest.calc.methods.shared.traverse import Traverse
from stacktest.calc.trace import Figure, Origin
from stacktest.formats.ert.names import USER_ENTERED, write_pollutant
from stacktest.formats.ert.units import write_unit
from stacktest.formats.ert.writer.export import Export, Remainder, dry_fuel_factor, status

_YES_NO = {True: "Yes", False: "No", None: None}


class _Fields:
    """A sheet's or a row's values, with numbers in English units, and None for a field that it is missing."""

    def __init__(self, cells: Cells | None) -> None:
        self._cells = cells

    def __getattr__(self, name: str) -> Any:
        if self._cells is None:
            return None
        spec = self._cells.entries.specs().get(name)
        if spec and spec.kind == "number":
            return self._cells.figure(name).value
        return getattr(self._cells.entries, name, None)


def write(export: Export, run: Traverse) -> Remainder:
    _header(export, run)
    _points(export, run)
    weighed = _masses(export, run) if isinstance(run, IsokineticTrain) else set()
    values = [
        name
        for name in ("minutes", "volume", "moisture", "flow")
        if run.cells.has(name) or getattr(run.sheet, f"{name}_from", None) or not run.measures(name)
    ]
    # The ERT has no place for leak rates at component changes, or for an assumed molecular weight.
    sheet = _Fields(run.cells)
    if sheet.leak_checks:
        values.append("volume")
    if sheet.ambient_air:
        values.append("flow")
    return Remainder(
        list(dict.fromkeys(values)), [name for name in run.emissions.measured if name not in weighed]
    )


def _header(export: Export, run: Traverse) -> None:
    key, sheet = export.key(run), _Fields(run.cells)
    water = factor = drawn = None
    if isinstance(run, MoistureTrain):
        water, factor, drawn = _milliliters(export, run), run.meter_factor, _leak_check_volume(run)
    export.dump.add(
        "tblRunHeader",
        RunNumber=key.run,
        RunDate=sheet.date,
        Method=key.method,
        PbHDR=sheet.barometric,
        PgHDR=sheet.static_pressure,
        MeterBox=sheet.meter_box,
        Pitot=sheet.pitot,
        Nozzle=sheet.nozzle,
        VlcHDR=water,
        YHDR=factor,
        DH_x0040_HDR=sheet.orifice_constant,
        CpHDR=sheet.pitot_coefficient,
        DnHDR=sheet.nozzle_diameter,
        PercCO2HDR=run.carbon_dioxide,
        PercO2HDR=run.oxygen,
        VacCkPost=sheet.post_leak_vacuum,
        InitDGM=0 if drawn else None,
        FinalDGM=drawn,
        LeakRtPre=sheet.pre_leak_rate,
        LeakRtPost=sheet.post_leak_rate,
        PitotCkPost=_YES_NO[sheet.pitot_leak_passed],
        Location=key.location,
        tstdHDR=68,
        PstdHDR=Decimal("29.92"),
        FdHDR=dry_fuel_factor(run),
        RunStatus=status(run),
        PercCO2RunID=USER_ENTERED,
        PercO2RunID=USER_ENTERED,
        ProcRunID=export.process_runs.get(run.run.id),
    )


def _leak_check_volume(run: MoistureTrain) -> Figure | None:
    """Typed, or what the meter advanced between ports: the ERT subtracts only what the header states."""
    names = ("leak_check_volume", "port_change_volume")
    return next((figure for figure in run.metered.inputs if figure.name in names), None)


def _milliliters(export: Export, run: MoistureTrain) -> Decimal | None:
    """The ERT takes water by volume alone, so weighed water is given as the volume of equal vapor."""
    if run.vapor is None or run.vapor.value is None:
        return None
    return (run.vapor / CONSTANTS[export.data.choices.constants].vapor_per_milliliter).compute([])


def _with_meter_at_start(run: Traverse) -> list[tuple[Cells | None, Decimal | None]]:
    """The ERT has each point's reading at its start, and the last reading in a row of its own (None)."""
    rows = run.cells.rows("readings")
    meters = [_Fields(row).meter for row in rows]
    if not rows or _Fields(run.cells).meter_read != "end":
        return list(zip(rows, meters, strict=True))
    shifted = list(zip([*rows, None], [None, *meters], strict=True))
    return shifted[1:] if rows[0].entries.closes_port else shifted


def _points(export: Export, run: Traverse) -> None:
    key, rows = export.key(run), _with_meter_at_start(run)
    elapsed = Decimal(0) if isinstance(run, MoistureTrain) else None
    clocks = {len(rows) - 1: run.sheet.end, 0: run.sheet.start}
    for position, (cells, meter) in enumerate(rows):
        row, begin = _Fields(cells), elapsed
        closes_port = cells is None or row.closes_port
        if not closes_port:
            elapsed = None if begin is None or row.minutes is None else begin + row.minutes
        export.dump.add(
            "tblRunPoints",
            Point=None if closes_port else row.point,
            BeginTime=begin,
            EndTime=None if closes_port else elapsed,
            Clock=clocks.get(position),
            GasMeter=meter,
            Velocity=row.velocity_head,
            StackTemp=row.stack_temperature,
            DryGasInlet=row.meter_inlet,
            DryGasOutlet=row.meter_outlet,
            OrificePresActual=row.orifice,
            ProbeTemp=row.probe_temperature,
            PumpVac=row.vacuum,
            RunNumber=key.run,
            Location=key.location,
            RunDate=run.sheet.date,
            Method=key.method,
            FilTempOut=_whole(row.filter_temperature),
            FinalExitTemp=_whole(row.exit_temperature),
        )


def _whole(value: Decimal | None) -> int | None:
    return None if value is None else round(value)


def _masses(export: Export, run: IsokineticTrain) -> set[str]:
    """Each catch after blank correction. Returns the pollutants that these rows stand for."""
    for dioxins in (part for part in run.parts if isinstance(part, Dioxins)):
        for name, mass in dioxins.masses.items():
            estimated = dioxins.rows[name].entries.mass.qualifier == "EMPC"
            _mass(export, run, name, mass, "EMPC" if estimated else None)
    measured = run.emissions.measured
    catches = {name: mass for name, mass in run.catches.items() if measured[name].origin is not Origin.TYPED}
    for pollutant, mass in catches.items():
        _mass(export, run, write_pollutant(pollutant, None), mass)
    return set(catches)


def _mass(export: Export, run: IsokineticTrain, name: str, mass: Figure, flag: str | None = None) -> None:
    if mass.value is None:
        return
    key, unit = export.key(run), "gm" if mass.unit == "g" else write_unit(mass.unit)
    export.dump.add(
        "tblRunLab",
        Location=key.location,
        RunNumber=key.run,
        Method=key.method,
        Compound=name,
        Mass=mass,
        Units=unit,
        Flag=flag or mass.flag,
        RunDate=run.sheet.date,
    )
    export.dump.add(
        "qryEFMass",
        PDSid=export.report_id,
        Location=key.location,
        Method=key.method,
        RunNumber=key.run,
        PollName=name,
        MassA=mass,
        MassUnits=unit,
        Flag=flag or mass.flag,
    )
