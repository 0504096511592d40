"""Rows of ERT tables, written as Access writes them."""

import re
from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from xml.sax.saxutils import escape

from stacktest.calc.trace import Figure
from stacktest.calc.trace.rounding import to_digits

TABLES = (
    "tblTestPlan",
    "tblEmisConcs",
    "tblLocation",
    "tblMethodParams",
    "tblProcessParams",
    "tblRegs",
    "tblAPCDParams",
    "tblCylInv",
    "tblRunHeader",
    "tblRunPoints",
    "tblRunLab",
    "tblRunHeader30B",
    "tblRunPoints30B",
    "tblRunLab30B",
    "tblRunDataITM",
    "tblCals",
    "tblOtherMethodRunData",
    "tblPSTCals",
    "tblPSTHeader",
    "tblProcessRunData",
    "tblComments",
    "qryEFFacility",
    "qryEFLocation",
    "qryEFFactor",
    "qryEFEmis",
    "qryEFCalcs",
    "qryEFMass",
    "qryEFControls",
    "qryEFProcessParams",
    "qryEFRegs",
)
BLANK_KEY = " "  # what the ERT writes in a key column that does not apply, since a key cannot be left out
_DOUBLE_DIGITS = 15
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Value = str | int | Decimal | Figure | date | time | None


class Dump:
    def __init__(self) -> None:
        self._tables: dict[str, list[dict[str, str]]] = defaultdict(list)

    def add(self, table: str, /, **columns: Value) -> None:
        """Give the columns in the table's order. One with no value is left out."""
        written = (
            (name, BLANK_KEY if value == BLANK_KEY else _text(value)) for name, value in columns.items()
        )
        self._tables[table].append({name: text for name, text in written if text})

    def add_once(self, table: str, /, **columns: Value) -> None:
        self.add(table, **columns)
        if self._tables[table][-1] in self._tables[table][:-1]:
            self._tables[table].pop()

    def xml(self, generated: datetime) -> bytes:
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<dataroot xmlns:od="urn:schemas-microsoft-com:officedata" '
            f'generated="{generated:%Y-%m-%dT%H:%M:%S}">',
        ]
        for table in sorted(self._tables, key=TABLES.index):
            for row in self._tables[table]:
                cells = (f"<{name}>{escape(text)}</{name}>" for name, text in row.items())
                lines += [f"<{table}>", *cells, f"</{table}>"]
        return "\n".join([*lines, "</dataroot>", ""]).encode()


def scientific(value: Decimal, digits: int = 3) -> str:
    """Such as 6.57E-05."""
    mantissa, _, exponent = f"{value or 0.0:.{digits - 1}E}".partition("E")
    return f"{mantissa}E{int(exponent):+03d}"


def _text(value: Value) -> str:
    if isinstance(value, Figure):
        value = value.value
    if isinstance(value, Decimal):
        number = to_digits(value, _DOUBLE_DIGITS).normalize()
        return scientific(number, len(number.as_tuple().digits)) if number.adjusted() < -5 else f"{number:f}"
    if isinstance(value, date):
        return f"{value.isoformat()}T00:00:00"
    if isinstance(value, time):
        return f"1899-12-30T{value:%H:%M:%S}"
    if isinstance(value, int):
        return str(int(value))
    return _NOT_IN_XML.sub(" ", value or "").strip()
