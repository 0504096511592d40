"""A relative accuracy audit: one instrumental row for each of its runs, and a header."""

from stacktest.calc.methods.method_rata import Audit
from stacktest.formats.ert.names import RunName, write_audit, write_pollutant, write_run
from stacktest.formats.ert.units import write_unit
from stacktest.formats.ert.writer.dump import Value
from stacktest.formats.ert.writer.export import Export, Remainder, status

# By unit: the column for the monitor's value, and the header's column for the standard.
_COLUMNS = {
    "lb/h": ("CEMSLbHR", "Lb_x002F_HrStandard"),
    "lb/MMBtu": ("CEMSLbMMBTU", "Lb_x002F_MMBTUStandard"),
    "ppmvd": ("CEMSPPM", "PPMvStandard"),
    "ppmvw": ("CEMSPPM", "PPMvStandard"),
}
_ANY_UNIT = ("CEMSValue", "PPMvStandard")
_STANDARDS = ("PPMvStandard", "O2Corr", "PPM_x0040_O2Corr", "Lb_x002F_HrStandard", "Lb_x002F_MMBTUStandard")


def write(export: Export, audit: Audit) -> Remainder:
    sheet, entry = audit.sheet, audit.run
    method, unit = write_audit(sheet.pollutant, sheet.specification), sheet.unit or ""
    monitor = _COLUMNS.get(unit, _ANY_UNIT)[0]
    together = [
        other
        for other in export.runs
        if isinstance(other, Audit)
        and other.run.location == entry.location
        and write_audit(other.sheet.pollutant, other.sheet.specification) == method
    ]
    series = f"audit {together.index(audit) + 1}" if len(together) > 1 else ""
    written_unit = unit if sheet.corrected_to is None else write_unit(unit, sheet.corrected_to)
    for position, (row, reference) in enumerate(audit.references.items(), start=1):
        label = write_run(RunName(row.entries.run or position, entry.condition, series))
        export.dump.add(
            "tblRunDataITM",
            Location=entry.location,
            Method=method,
            Run=label,
            RunDate=sheet.date,
            StartTime=row.entries.start,
            EndTime=row.entries.end,
            Cgas=reference,
            CgasUnits=written_unit,
            RunStatus=status(audit),
            **{monitor: row.monitor},
            Exclude=bool(row.entries.rejected),
        )
    if audit is together[0]:
        _header(export, entry.location, method, together)
    export.dump.add_once(
        "tblMethodParams",
        TestPlanID=1,
        Location=entry.location,
        TargetPoll=write_pollutant(sheet.pollutant or "", sheet.compound),
        TestMethod=method,
        Group="PST",
    )
    return Remainder([], list(audit.emissions.measured))


def _header(export: Export, location: str, method: str, audits: list[Audit]) -> None:
    """One header serves a monitor's audits in all their units."""
    standards: dict[str, Value] = dict.fromkeys(_STANDARDS)
    for sheet in (audit.sheet for audit in audits):
        if sheet.corrected_to is None:
            standards[_COLUMNS.get(sheet.unit, _ANY_UNIT)[1]] = sheet.standard
        else:
            standards |= {"O2Corr": sheet.corrected_to, "PPM_x0040_O2Corr": sheet.standard}
    export.dump.add(
        "tblPSTHeader", Location=location, Method=method, RAStartDate=audits[0].sheet.date, **standards
    )
