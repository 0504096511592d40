"""Prints a workbook's sheets as JSON. Run as a script, in a process of its own.

A damaged workbook, or one with a stray far cell, can make the native reader ask for more memory than
there is, which ends its process outright.
"""

import contextlib
import datetime
import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def _cell(value: object) -> str | float:
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        # A time filled down a column drifts by milliseconds: 00:59:59.997 means 01:00.
        return str((value + datetime.timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(value, datetime.time):
        clock = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return _cell(clock)
    return str(value).strip()


def _is_percent(number_format: str) -> bool:
    """A quoted or escaped % is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _percent_cells(content: bytes) -> Iterator[tuple[str, int, int]]:
    """Sheet, row and column of each cell that shows 0.209 as 20.9%. Calamine reads no formats."""
    if not content.startswith(b"PK"):
        import xlrd

        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
        formats = {key for key, written in book.format_map.items() if _is_percent(written.format_str or "")}
        styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
        for old in book.sheets():
            for row in range(old.nrows):
                used = (at for at in range(old.row_len(row)) if old.cell_xf_index(row, at) in styles)
                yield from ((old.name, row, column) for column in used)
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    written = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    # The second reading is slow, so it is made only of a workbook that has such a format at all.
    if re.search(rb'formatCode="[^"]*%|numFmtId="(9|10)"', written):
        import openpyxl

        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True).worksheets:
            sheet.reset_dimensions()
            for cell in (cell for cells in sheet.iter_rows() for cell in cells if cell.value is not None):
                if _is_percent(cell.number_format or ""):
                    yield sheet.title, cell.row - 1, cell.column - 1


def _read(content: bytes, max_cells: int) -> dict[str, object]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return {"refusal": "The workbook is protected by a password. Save a copy without one."}
    sheets, cells = [], 0
    for entry in workbook.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(entry.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > max_cells:
            return {"refusal": f"The workbook spans more than {max_cells:,} cells. Save the table as CSV."}
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        sheets.append([entry.name, entry.visible == SheetVisibleEnum.Visible, rows])
    by_name: dict[object, Any] = {name: rows for name, _, rows in sheets}
    for name, row, column in _percent_cells(content):
        values = by_name[name][row] if row < len(by_name.get(name, ())) else []
        if column < len(values) and isinstance(values[column], float):
            values[column] = f"{Decimal(f'{values[column]:.15g}').scaleb(2):f}%"
    return {"sheets": sheets}


if __name__ == "__main__":
    memory, cell_limit = map(int, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system can cap memory.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    sys.stdout.write(json.dumps(_read(sys.stdin.buffer.read(), cell_limit)))
