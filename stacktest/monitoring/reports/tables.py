"""How the cells of a report's tables read."""

import math
from decimal import Decimal
from typing import Any

from stacktest.calc.periodic.tables import Json
from stacktest.calc.sheets.values import us_dates
from stacktest.calc.trace.rounding import display, to_places
from stacktest.runs.limits import SHOWN_DIGITS

NUMERIC = ("value", "limit", "hours", "percent", "count")
_PLACES = {"hours": 2, "percent": 3, "count": 0}


def shown(cell: Any, kind: str = "value") -> str:
    if cell is None or cell == "" or (isinstance(cell, float) and not math.isfinite(cell)):
        return ""
    if kind in ("day", "time"):
        return us_dates(str(cell))
    kind = "hours" if kind == "mixed" else kind
    if kind not in NUMERIC or isinstance(cell, str):
        return str(cell)
    number = Decimal(f"{cell:.12g}")
    if kind in _PLACES:
        return f"{to_places(number, _PLACES[kind]):,f}"
    return display(number, SHOWN_DIGITS, trim=kind == "limit")


def in_words(stored: Json) -> list[list[str]]:
    kinds = [kind for _, kind in stored["columns"]]
    return [[shown(cell, kind) for cell, kind in zip(row, kinds, strict=True)] for row in stored["rows"]]
