"""Columns that several of the ERT's tables have."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from stacktest.calc.reference.pollutants import OPACITY, VISIBLE_EMISSIONS, canonical_name
from stacktest.formats.ert.reader.document import Row

OFTEN_ZERO = (OPACITY, VISIBLE_EMISSIONS)  # their zeros are results and limits, not blanks
_STANDARD = {"tstdHDR": Decimal(68), "PstdHDR": Decimal("29.92")}


def flagged(row: Row, column: str) -> str | None:
    """A laboratory value as our sheets take it. A zero is one only if a flag shows that it was entered."""
    flag = row.text("Flag").upper()
    entered = flag == "ADL" or canonical_name(row.text("Compound")) in OFTEN_ZERO
    value = row.number(column) if entered else row.amount(column)
    if value is None:
        row.note(f"{column} of {row.text('Compound')} is blank or 0, which was taken to mean not entered.")
        return None
    if flag in ("BDL", "ND", "U", "<"):
        return f"<{value:f}"
    if flag not in ("", "ADL", "DLL", "EMPC"):
        row.note(f"The flag “{flag[:40]}” is not known. The value was taken as detected.")
    return f"{value:f} {flag if flag in ('DLL', 'EMPC') else ''}".strip()


def leak_rate(row: Row, rate: str, vacuum: str) -> Decimal | None:
    """A rate of zero is a passed check only if the vacuum shows that a check was made."""
    return row.number(rate) if row.number(vacuum) else row.amount(rate)


def note_standard_conditions(row: Row) -> None:
    for column, ours in _STANDARD.items():
        if (filed := row.amount(column)) and filed != ours:
            row.note(
                f"{column} is {filed:f}. Our results are at 68 °F and 29.92 in. Hg, so they will differ."
            )


def run_times(points: list[Row]) -> dict[str, Any]:
    """The start, from the first point's clock, and the end, from the last row's."""
    if not points:
        return {}
    points = sorted(points, key=lambda row: row.number("BeginTime") or Decimal(0))
    start, end = points[0].clock("Clock"), points[-1].clock("Clock")
    begun, ended = points[-1].number("BeginTime"), points[-1].number("EndTime")
    if end and begun and ended and 0 < ended - begun < 1440:
        end = (datetime.combine(datetime.min, end) + timedelta(seconds=int((ended - begun) * 60))).time()
    return {"start": start, "end": end if end != start else None}
