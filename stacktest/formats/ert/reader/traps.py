"""The tables of Method 30B: two sorbent traps, A and B, each with its own meter."""

import re
from decimal import Decimal
from statistics import mean
from typing import Any

from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.trace.units import convert_value, kind_of
from stacktest.formats.ert.names import read_audit
from stacktest.formats.ert.reader.audits import Audits
from stacktest.formats.ert.reader.common import leak_rate, note_standard_conditions, run_times
from stacktest.formats.ert.reader.document import Row
from stacktest.formats.ert.reader.draft import Draft, DraftRun
from stacktest.formats.ert.units import read_unit

_VOLUME_UNITS = {"L": r"l$|lit", "m³": r"m3|m³|cm$|cubic met", "ft³": r"ft|cf$|cubic f"}


def read_traps(draft: Draft, audits: Audits) -> None:
    headers: dict[DraftRun, Row] = {}
    for row in draft.document.rows("tblRunHeader30B"):
        audit = read_audit(method := row.text("Method"))
        if method and not audit and "30B" not in method.upper():
            row.leave_out("of the methods with paired trains, only Method 30B is read from this table.")
        elif row.text("RunNumber") or row.amount("PbHDR"):
            headers[draft.add_run(row, "30B", series="audit" if audit else "")] = row
        else:
            row.leave_out("it is not a run: it is missing its number and its readings.")
    points = draft.rows_by_run("tblRunPoints30B", list(headers))
    for run, analyses in draft.rows_by_run("tblRunLab30B", list(headers)).items():
        run.pollutant = MERCURY
        laboratory = analyses[0] if analyses else None
        for repeat in analyses[1:]:
            repeat.leave_out("the run has laboratory results already.")
        _run(run, headers[run], points[run], laboratory)
        if laboratory and laboratory.amount("CEMSHg"):
            run.fill(purpose="audit")
            audits.add(laboratory, run)


def _run(run: DraftRun, header: Row, points: list[Row], laboratory: Row | None) -> None:
    note_standard_conditions(header)
    written = header.text("GasMeterUnits").lower()
    volume = next((unit for unit, pattern in _VOLUME_UNITS.items() if re.match(pattern, written)), None)
    mass: str | None = read_unit(header.text("MercuryMassUnits").lower())[0]
    if kind_of(mass or "") != kind_of("ng"):
        mass = None
    for unit, column in ((volume, "GasMeterUnits"), (mass, "MercuryMassUnits")):
        if unit is None:
            header.note(
                f"{column} “{header.text(column)}” is not known, so the values in it were left blank."
            )
    ends = [time for row in points for column in ("BeginTime", "EndTime") if (time := row.number(column))]
    boxes = dict.fromkeys(filter(None, map(header.text, ("MeterBoxA", "MeterBoxB"))))
    traps = [
        _meter(header, points, side, volume) | (_masses(laboratory, side, mass) if laboratory else {})
        for side in "AB"
    ]
    run.fill(
        barometric=header.amount("PbHDR"),
        meter_box=", ".join(boxes),
        oxygen=header.amount("PercO2HDR"),
        carbon_dioxide=header.amount("PercCO2HDR"),
        flow=header.amount("QsdHDR"),
        moisture=header.amount("H2OHDR"),
        fuel_factor=header.amount("FdHDR"),
        minutes=max(ends, default=None),
        lowest_standard=_converted(header.amount("LowPointCalibration"), mass, "ng"),
        highest_standard=_converted(header.amount("HighPointCalibration"), mass, "ng"),
        traps=traps,
        **run_times(points),
    )


def _meter(header: Row, points: list[Row], side: str, unit: str | None) -> dict[str, Any]:
    rows = sorted(points, key=lambda row: row.number("BeginTime") or Decimal(0))
    if any(row.number("BeginTime") is None for row in points):
        rows = points
    readings = [value for row in rows if (value := row.number(f"GasMeter{side}")) is not None]
    readings[1:] = filter(None, readings[1:])  # only the first can be zero
    metered = readings[-1] - readings[0] if len(readings) > 1 else None
    if readings != sorted(readings):
        header.note(f"Meter {side} runs backward between two points. Its first and last readings were used.")
    temperatures = [value for row in rows if (value := row.amount(f"DryGas{side}")) is not None]
    return {
        "meter_factor": header.amount(f"YHDR{side}"),
        "metered": _converted(metered, unit, "L"),
        "meter_temperature": round(mean(temperatures), 10).normalize() if temperatures else None,
        "pre_leak_rate": _converted(leak_rate(header, f"LeakRtPre{side}", f"VacCkPre{side}"), unit, "L"),
        "post_leak_rate": _converted(leak_rate(header, f"LeakRtPost{side}", f"VacCkPost{side}"), unit, "L"),
    }


def _masses(row: Row, side: str, unit: str | None) -> dict[str, Any]:
    parts = [row.number(f"{side}M1{part}") or Decimal(0) for part in "abcdefgh"]
    first = row.amount(f"{side}M1")
    first = (sum(parts, Decimal(0)) or None) if first is None else first
    if row.amount(f"{side}M3"):
        row.note(f"Section 3 of trap {side} was left out: Method 30B counts sections 1 and 2.")
    return {
        "trap": row.text(f"{side}TrapID") or side,
        "first_section": _converted(first, unit, "ng"),
        "second_section": _converted((row.amount if first is None else row.number)(f"{side}M2"), unit, "ng"),
        "spike": _converted(row.amount(f"{side}MS"), unit, "ng"),
    }


def _converted(value: Decimal | None, unit: str | None, wanted: str) -> Decimal | None:
    return None if value is None or unit is None else convert_value(value, unit, wanted)
