"""The tables of Method 30B. Our sheet holds each trap's whole volume, so a run is one sampling interval."""

from decimal import Decimal

from stacktest.calc.methods.method_30b import Method30B
from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.trace import Flag, Origin
from stacktest.formats.ert.names import USER_ENTERED
from stacktest.formats.ert.writer.export import Export, Remainder, dry_fuel_factor, status


def fits(run: Method30B) -> bool:
    """The tables hold a pair of traps, with volumes as metered."""
    traps = run.cells.rows("traps")
    return len(traps) == 2 and not any(trap.has("standard_volume") for trap in traps)


def write(export: Export, run: Method30B) -> Remainder:
    key, cells, sheet, (a, b) = export.key(run), run.cells, run.sheet, run.cells.rows("traps")
    export.dump.add(
        "tblRunHeader30B",
        Location=key.location,
        Method=key.method,
        RunNumber=key.run,
        RunDate=sheet.date,
        MeterBoxA=sheet.meter_box,
        MeterBoxB=sheet.meter_box,
        YHDRA=a.meter_factor,
        YHDRB=b.meter_factor,
        PbHDR=cells.barometric,
        PercCO2HDR=run.carbon_dioxide,
        PercO2HDR=run.oxygen,
        PercCO2RunId=USER_ENTERED,
        PercO2RunId=USER_ENTERED,
        tstdHDR=68,
        PstdHDR=Decimal("29.92"),
        LeakRtPreA=a.pre_leak_rate,
        LeakRtPreB=b.pre_leak_rate,
        LeakRtPostA=a.post_leak_rate,
        LeakRtPostB=b.post_leak_rate,
        QsdHDR=run.flow,
        FlowRateRunID=USER_ENTERED,
        FdHDR=dry_fuel_factor(run),
        LowPointCalibration=cells.lowest_standard,
        HighPointCalibration=cells.highest_standard,
        ProcRunID=export.process_runs.get(run.run.id),
        GasMeterUnits="liters",
        MercuryMassUnits="ng",
        H2ORunID=USER_ENTERED,
        H2OHDR=run.moisture,
    )
    keys = {"RunNumber": key.run, "Location": key.location, "RunDate": sheet.date, "Method": key.method}
    export.dump.add(
        "tblRunPoints30B",
        Point="1",
        BeginTime=0,
        EndTime=run.minutes,
        Clock=sheet.start,
        GasMeterA=0,
        GasMeterB=0,
        DryGasA=a.meter_temperature,
        DryGasB=b.meter_temperature,
        **keys,
    )
    export.dump.add(
        "tblRunPoints30B",
        BeginTime=run.minutes,
        Clock=sheet.end,
        GasMeterA=a.metered,
        GasMeterB=b.metered,
        **keys,
    )
    export.dump.add(
        "tblRunLab30B",
        Location=key.location,
        Method=key.method,
        RunNumber=key.run,
        RunDate=sheet.date,
        ATrapID=a.entries.trap,
        AM1=a.first_section,
        AM2=a.second_section,
        AMS=a.spike,
        BTrapID=b.entries.trap,
        BM1=b.first_section,
        BM2=b.second_section,
        BMS=b.spike,
    )
    # These tables have neither a detection flag nor a run status; the miscellaneous one carries both.
    mercury = run.emissions.measured[MERCURY]
    carried = mercury.origin is not Origin.TYPED and mercury.flag in (None, Flag.ADL) and not status(run)
    pollutants = [name for name in run.emissions.measured if name != MERCURY or not carried]
    return Remainder(["volume"] if cells.has("volume") else [], pollutants)
