"""The instrumental tables: runs, calibration sets and the cylinder inventory."""

from decimal import Decimal

from stacktest.calc.methods.shared.analyzer import Analyzer
from stacktest.calc.reference.pollutants import identify
from stacktest.calc.trace import Origin
from stacktest.formats.ert.names import USER_ENTERED
from stacktest.formats.ert.writer.dump import Value
from stacktest.formats.ert.writer.export import Export, Remainder, dry_fuel_factor, status

_LEVELS = {"zero": "DZ", "low": "DL", "mid": "DM", "high": "DH"}


def write(export: Export, run: Analyzer) -> Remainder:
    key, cells, sheet = export.key(run), run.cells, run.sheet
    states, measured = export.states[run.run.id], run.emissions.measured
    cylinders = {level: _cylinder(export, run, level) for level in run.gases}
    checks: dict[str, Value] = {}
    for moment, prefix in (("before", "CalPre"), ("after", "CalPost")):
        for gas, letter, level in (("zero", "Z", "zero"), ("upscale", "H", sheet.upscale)):
            drift = states.get(f"{gas}_drift_{moment}") or (
                states.get(f"{gas}_drift") if moment == "after" else None
            )
            checks |= {
                f"{prefix}{letter}CylID": cylinders.get(level),
                f"{prefix}{letter}RV": cells.figure(f"{gas}_{moment}"),
                f"{prefix}{letter}SysBias": states.get(f"{gas}_bias_{moment}"),
                f"{prefix}{letter}Drift": drift,
            }
    # The ERT does not correct Method 25A for bias, so a result that is corrected travels as a typed one.
    recomputable = measured[run.pollutant].origin is not Origin.TYPED and run.begun
    recomputable &= not getattr(sheet, "bias_corrected", False)
    dry, wet = (sheet.unit[:-1] + basis for basis in "dw")
    corrected = run.express(run.pollutant, dry).value if recomputable else None
    corrected_wet = run.express(run.pollutant, wet).value if recomputable and sheet.unit == wet else None
    export.dump.add(
        "tblRunDataITM",
        Location=key.location,
        Method=key.method,
        Run=key.run,
        RunDate=sheet.date,
        StartTime=sheet.start,
        EndTime=sheet.end,
        Qsd=run.flow,
        FlowRateRunID=USER_ENTERED,
        MoisturePerc=run.moisture,
        MoistureRunID=USER_ENTERED,
        PercCO2=run.carbon_dioxide,
        CO2RunID=USER_ENTERED,
        PercO2=run.oxygen,
        O2RunID=USER_ENTERED,
        AnalyzerMake=sheet.analyser,
        Readings=len(run.in_run) or None,
        CalSet=_calibration_set(export, run, cylinders),
        **checks,
        Cavg=run.average,
        CavgUnits=sheet.unit,
        Cgas=corrected,
        CgasUnits=None if corrected is None else dry,
        Fd=dry_fuel_factor(run),
        Cgasw=corrected_wet,
        CgaswUnits=None if corrected_wet is None else wet,
        RunStatus=status(run),
        ProcRunID=export.process_runs.get(run.run.id),
    )
    values = [name for name in ("minutes", getattr(sheet, "gas", "volume")) if cells.has(name)]
    return Remainder(values, [name for name in measured if name != run.pollutant or not recomputable])


def _cylinder(export: Export, run: Analyzer, level: str) -> str:
    """The inventory has one value to an ID, so each gas of a blend, and each unnamed gas, gets its own."""
    gas, substance = run.gases[level].entries, identify(run.pollutant)
    analyte = substance.symbol if substance else run.pollutant
    identity: tuple[str, Decimal | None, object] = (analyte, gas.certified, gas.expires)
    name = base = gas.cylinder or f"{level.capitalize()} {analyte}"
    copy = 1
    while export.cylinders.setdefault(" ".join(name.lower().split()), identity) != identity:
        copy += 1
        name = f"{base} {analyte}" if copy == 2 and gas.cylinder else f"{base} ({copy})"
    export.dump.add_once(
        "tblCylInv",
        CylID=name,
        Compound_x0028_Analyte_x0029_=analyte,
        CertValue=gas.certified,
        ExpDate=gas.expires,
    )
    return name


def _calibration_set(export: Export, run: Analyzer, cylinders: dict[str, str]) -> int | None:
    if not cylinders:
        return None
    key = export.key(run)
    columns: dict[str, Value] = {
        "Span": run.sheet.span if "span" in run.sheet.specs() else run.certified("high").value
    }
    for level, prefix in _LEVELS.items():
        if level in cylinders:
            columns |= {f"{prefix}CylID": cylinders[level], f"{prefix}RV": run.gases[level].entries.response}
    sets = export.calibration_sets
    number = sets.setdefault((key.location, key.method, *columns.items()), len(sets) + 1)
    export.dump.add_once("tblCals", Location=key.location, Method=key.method, Set=number, **columns)
    return number
