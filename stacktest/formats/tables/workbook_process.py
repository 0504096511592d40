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
import struct
import sys
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_DRIFT = datetime.timedelta(milliseconds=50)
_BUILT_IN_PERCENT = (9, 10)
Place = tuple[str, int, int]  # sheet, row and column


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
        whole = (value + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(whole if abs(whole - value) < _DRIFT else value)
    if isinstance(value, datetime.time):
        clock = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return (
            _cell(clock) if abs(clock.microseconds - 500_000) > 500_000 - _DRIFT.microseconds else str(value)
        )
    return str(value).strip()


def _is_percent(number_format: str) -> bool:
    """A quoted or escaped % is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _percent_cells(content: bytes) -> Iterator[Place]:
    """Each cell that shows 0.209 as 20.9%. Calamine reads no formats."""
    if not content.startswith(b"PK"):
        return _in_xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _in_ods(archive)
    return _in_xlsx(archive) if "xl/styles.xml" in archive.namelist() else iter(())


def _in_xls(content: bytes) -> Iterator[Place]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    formats = {key for key, written in book.format_map.items() if _is_percent(written.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            used = (at for at in range(sheet.row_len(row)) if sheet.cell_xf_index(row, at) in styles)
            yield from ((sheet.name, row, column) for column in used)


def _attribute(element: Any, name: str, default: str = "") -> str:
    """In any namespace, since those of a strict workbook differ."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[Place]:
    written = fromstring(archive.read("xl/styles.xml"))
    percent = {str(key): True for key in _BUILT_IN_PERCENT} | {
        each.get("numFmtId", ""): _is_percent(each.get("formatCode", ""))
        for each in written.iterfind("{*}numFmts/*")
    }
    formats = (each.get("numFmtId", "") for each in written.iterfind("{*}cellXfs/*"))
    styles = {str(at) for at, key in enumerate(formats) if percent.get(key)}
    if not styles:
        return
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*"):
        path, row = paths.get(_attribute(sheet, "id"), ""), 0
        if not path:
            continue
        for _, element in iterparse(archive.open(path[1:] if path.startswith("/") else f"xl/{path}")):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                letters = reversed(cell.get("r", "").rstrip("0123456789"))
                column = sum((ord(each) - 64) * 26**at for at, each in enumerate(letters)) or column + 1
                if cell.get("s", "0") in styles:
                    yield sheet.get("name", ""), row - 1, column - 1
            element.clear()


def _in_ods(archive: zipfile.ZipFile) -> Iterator[Place]:
    written = archive.read("content.xml")
    if b"percentage" not in written:
        return
    for sheet in fromstring(written).iterfind(".//{*}table"):
        top = 0
        for row in sheet.iterfind(".//{*}table-row"):
            rows, left = range(top, top + int(_attribute(row, "number-rows-repeated", "1"))), 0
            for cell in row:
                columns = range(left, left + int(_attribute(cell, "number-columns-repeated", "1")))
                if _attribute(cell, "value-type") == "percentage":
                    yield from (
                        (_attribute(sheet, "name"), down, across) for down in rows for across in columns
                    )
                left = columns.stop
            top = rows.stop


def _is_binary_with_percent(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "xl/styles.bin" not in archive.namelist():
        return False
    stream = io.BytesIO(archive.read("xl/styles.bin"))

    def number() -> int:
        """Seven bits to a byte, the lowest first."""
        byte = stream.read(1)[0]
        return byte if byte < 128 else byte - 128 + (number() << 7)

    custom_format, style, cell_styles = 44, 47, 617  # record types of [MS-XLSB]
    percent, of_cells = set(_BUILT_IN_PERCENT), False
    while stream.tell() < len(stream.getbuffer()):
        kind, record = number(), stream.read(number())
        of_cells |= kind == cell_styles
        if kind == custom_format and _is_percent(record[6:].decode("utf-16-le", "replace")):
            percent.add(struct.unpack_from("<H", record)[0])
        elif kind == style and of_cells and struct.unpack_from("<H", record, 2)[0] in percent:
            return True
    return False


def _read(content: bytes, max_cells: int) -> dict[str, object]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return {"refusal": "The workbook is protected by a password. Save a copy without one."}
    if _is_binary_with_percent(content):
        return {
            "refusal": "Percentages in a binary workbook (.xlsb) cannot be read. Save it as .xlsx or CSV."
        }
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
