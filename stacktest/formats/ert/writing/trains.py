"""The isokinetic tables: header, traverse points and laboratory masses."""

from decimal import Decimal

from stacktest.calc.methods.gas_equations import CONSTANTS
from stacktest.calc.methods.method_23 import Method23
from stacktest.calc.methods.train import IsokineticTrain
from stacktest.calc.trace import Figure, Origin
from stacktest.formats.ert.names import USER_ENTERED, write_pollutant
from stacktest.formats.ert.units import write_unit
from stacktest.formats.ert.writing.export import Export, Remainder, dry_fuel_factor, status

_YES_NO = {True: "Yes", False: "No", None: None}


def write(export: Export, run: IsokineticTrain) -> Remainder:
    _header(export, run)
    _points(export, run)
    typed = {name for name, figure in run.emissions.measured.items() if figure.origin is Origin.TYPED}
    if isinstance(run, Method23):
        for name, mass in run.masses.items():
            _mass(
                export, run, name, mass, "EMPC" if run.rows[name].entries.mass.qualifier == "EMPC" else None
            )
    weighed = _masses(export, run, leave_out=typed)
    names = ("minutes", "volume", "moisture", "flow")
    values = [name for name in names if run.cells.has(name) or getattr(run.sheet, f"{name}_from", None)]
    if run.sheet.leak_checks and "volume" not in values:
        values.append("volume")  # the ERT has no place for leak rates at component changes
    return Remainder(values, [name for name in run.emissions.measured if name not in weighed])


def _header(export: Export, run: IsokineticTrain) -> None:
    key, cells, sheet = export.key(run), run.cells, run.sheet
    drawn = _leak_check_volume(run)
    export.dump.add(
        "tblRunHeader", RunNumber=key.run, RunDate=sheet.date, Method=key.method, PbHDR=cells.barometric,
        PgHDR=cells.static_pressure, MeterBox=sheet.meter_box, Pitot=sheet.pitot, Nozzle=sheet.nozzle,
        VlcHDR=_millilitres(export, run), YHDR=run.meter_factor, DH_x0040_HDR=cells.orifice_constant,
        CpHDR=cells.pitot_coefficient, DnHDR=cells.nozzle_diameter, PercCO2HDR=run.carbon_dioxide,
        PercO2HDR=run.oxygen, VacCkPost=cells.post_leak_vacuum, InitDGM=0 if drawn else None, FinalDGM=drawn,
        LeakRtPre=cells.pre_leak_rate, LeakRtPost=cells.post_leak_rate,
        PitotCkPost=_YES_NO[sheet.pitot_leak_passed], Location=key.location, tstdHDR=68,
        PstdHDR=Decimal("29.92"), FdHDR=dry_fuel_factor(run), RunStatus=status(run),
        PercCO2RunID=USER_ENTERED, PercO2RunID=USER_ENTERED, ProcRunID=export.process_runs.get(run.run.id),
    )  # fmt: skip


def _leak_check_volume(run: IsokineticTrain) -> Figure | None:
    """Typed, or what the meter advanced between ports: the ERT subtracts only what the header states."""
    names = ("leak_check_volume", "port_change_volume")
    return next((figure for figure in run.metered.inputs if figure.name in names), None)


def _millilitres(export: Export, run: IsokineticTrain) -> Decimal | None:
    """The ERT takes water by volume alone, so weighed water is given as the volume of equal vapour."""
    if run.vapour is None or run.vapour.value is None:
        return None
    return (run.vapour / CONSTANTS[export.data.choices.constants].vapour_per_millilitre).compute([])


def _points(export: Export, run: IsokineticTrain) -> None:
    key, rows = export.key(run), run.cells.rows("readings")
    elapsed: Decimal | None = Decimal(0)
    clocks = {rows[-1]: run.sheet.end, rows[0]: run.sheet.start} if rows else {}
    for row in rows:
        begin, closes, minutes = elapsed, row.entries.closes_port, row.entries.minutes
        if not closes:
            elapsed = None if begin is None or minutes is None else begin + minutes
        export.dump.add(
            "tblRunPoints", Point=None if closes else row.entries.point, BeginTime=begin,
            EndTime=None if closes else elapsed, Clock=clocks.get(row),
            GasMeter=row.meter, Velocity=row.velocity_head, StackTemp=row.stack_temperature,
            DryGasInlet=row.meter_inlet, DryGasOutlet=row.meter_outlet, OrificePresActual=row.orifice,
            ProbeTemp=row.probe_temperature, PumpVac=row.vacuum, RunNumber=key.run, Location=key.location,
            RunDate=run.sheet.date, Method=key.method, FilTempOut=_whole(row.filter_temperature),
            FinalExitTemp=_whole(row.exit_temperature),
        )  # fmt: skip


def _whole(figure: Figure) -> int | None:
    return None if figure.value is None else round(figure.value)


def _masses(export: Export, run: IsokineticTrain, leave_out: set[str]) -> set[str]:
    """Each catch after blank correction. Returns the pollutants that these rows stand for."""
    catches = {name: mass for name, mass in run.catches().items() if name not in leave_out}
    for pollutant, mass in catches.items():
        _mass(export, run, write_pollutant(pollutant, None), mass)
    return set(catches)


def _mass(export: Export, run: IsokineticTrain, name: str, mass: Figure, flag: str | None = None) -> None:
    if mass.value is None:
        return
    key, unit = export.key(run), "gm" if mass.unit == "g" else write_unit(mass.unit)
    export.dump.add(
        "tblRunLab", Location=key.location, RunNumber=key.run, Method=key.method, Compound=name,
        Mass=mass, Units=unit, Flag=flag or mass.flag, RunDate=run.sheet.date,
    )  # fmt: skip
    export.dump.add(
        "qryEFMass", PDSid=export.report_id, Location=key.location, Method=key.method, RunNumber=key.run,
        PollName=name, MassA=mass, MassUnits=unit, Flag=flag or mass.flag,
    )  # fmt: skip
