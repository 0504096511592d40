"""Prints a workbook's sheets as JSON. Run as a script, in a process of its own.

A damaged workbook, or one with a stray far cell, can make the native reader ask for more memory than
there is, which ends its process outright.
"""

import contextlib
import datetime
import io
import json
import math
import sys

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
    return {"sheets": sheets}


if __name__ == "__main__":
    memory, cell_limit = map(int, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system can cap memory.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    sys.stdout.write(json.dumps(_read(sys.stdin.buffer.read(), cell_limit)))
