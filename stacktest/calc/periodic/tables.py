"""The stored form of a periodic report: sections of plain tables."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

Json = dict[str, Any]
Heading = str | tuple[str, str]  # with the kind of its cells, unless they are text


class Claimed(NamedTuple):
    """A cell that the public copy leaves out."""

    value: Any


def table(
    sheet: str,
    columns: Sequence[Heading],
    rows: Iterable[Sequence[Any]],
    *,
    caption: str = "",
    empty: str = "None.",
    note: str = "",
    printed: bool = True,
    file: str = "",
) -> Json:
    """One that is not `printed` is only in the workbook, or in a `file` of its own."""
    cells = list(rows)
    return {
        "sheet": sheet,
        "columns": [[column, "text"] if isinstance(column, str) else list(column) for column in columns],
        "rows": [[_stored(cell) for cell in row] for row in cells],
        "claimed": [
            [down, across]
            for down, row in enumerate(cells)
            for across, cell in enumerate(row)
            if isinstance(cell, Claimed)
        ],
        "caption": caption,
        "empty": empty,
        "note": note,
        "printed": printed,
        "file": file,
    }


def section(heading: str, *tables: Json, text: str = "", charts: Sequence[Json] = ()) -> Json:
    return {"heading": heading, "text": text, "tables": list(tables), "charts": list(charts)}


def _stored(cell: Any) -> Any:
    """Times are the facility's clock, without a zone."""
    if isinstance(cell, Claimed):
        return _stored(cell.value)
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float | Decimal):
        # Twelve digits keep all that was measured and drop binary noise.
        return float(f"{cell:.12g}") if math.isfinite(cell) else None
    return str(cell) if isinstance(cell, str) else cell
