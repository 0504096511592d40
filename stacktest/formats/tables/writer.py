"""Rows to CSV and .xlsx, in which text stays text and numbers stay numbers."""

import csv
import datetime
import io
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import xlsxwriter

from stacktest.errors import Refusal

Rows = Iterable[Sequence[object]]

_DATE_FORMATS = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
}
_WIDEST_COLUMN = 60


def write_csv(rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads µ and °."""
    stream = io.StringIO()
    csv.writer(stream).writerows([csv_cell(value) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def csv_cell(value: object) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if _is_blank(value):
        return ""
    if isinstance(value, Decimal):
        return format(value, "f")
    text = str(value)
    if not isinstance(value, numbers.Real) and re.match(r"[\t\r]|\s*[=+\-@＝＋－＠]", text):
        return "'" + text
    return text


def write_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A worksheet for each name. Its first row is the header: bold, and frozen in place."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        dates = {kind: workbook.add_format({"num_format": code}) for kind, code in _DATE_FORMATS.items()}
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(_sheet_name(name, workbook.sheetnames))
            sheet.freeze_panes(1, 0)
            widths: dict[int, int] = {}
            for row, values in enumerate(rows):
                for column, value in enumerate(values):
                    if _is_blank(value):
                        continue
                    style = bold if row == 0 else None
                    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
                        failed = sheet.write_number(row, column, float(value), style)
                    elif kind := next((kind for kind in dates if isinstance(value, kind)), None):
                        failed = sheet.write_datetime(row, column, value, dates[kind])
                    else:
                        failed = _write_text(sheet, row, column, str(value), style, workbook.formats[0])
                    if failed:
                        raise Refusal(
                            f'Sheet "{name}", row {row + 1}, column {column + 1} does not fit in a workbook, '
                            "which holds 1,048,576 rows and 32,767 characters a cell. Use CSV."
                        )
                    widths[column] = max(widths.get(column, 8), len(str(value)))
            for column, width in widths.items():
                sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    return stream.getvalue()


def _write_text(
    sheet: xlsxwriter.worksheet.Worksheet, row: int, column: int, text: str, style: object, plain: object
) -> int:
    # XlsxWriter copies a string of this form into the file as markup, unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        return sheet.write_rich_string(row, column, text[:1], plain, text[1:])
    return sheet.write_string(row, column, text, style)


def _is_blank(value: object) -> bool:
    if isinstance(value, numbers.Real | Decimal):
        return not math.isfinite(value)
    # pandas' missing time is a datetime that is not equal to itself.
    return value is None or (isinstance(value, datetime.datetime) and value != value)


def _sheet_name(name: str, taken: Iterable[str]) -> str:
    """Excel allows 31 characters, no []:*?/\\ and no two names that differ only in case."""
    used = {each.lower() for each in taken}
    base = candidate = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or "Sheet"
    count = 1
    while candidate.lower() in used:
        count += 1
        candidate = f"{base[:25]} ({count})"
    return candidate
