"""Excel workbooks."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from stacktest.errors import Refusal

from . import limits
from .grid import Cell, Grid

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_XLS_1904_RECORD = b"\x22\x00\x02\x00\x01\x00"
_UNREADABLE = (
    "The workbook cannot be read: it is damaged, is not an Excel workbook, or has a stray cell far from "
    "its table. Open it in a spreadsheet program and save the table as .xlsx or CSV."
)


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: list[list[Cell]]
    dates_from_1904: bool

    def grid(self) -> Grid:
        return Grid(self.rows, dates_from_1904=self.dates_from_1904)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(content: bytes) -> list[Sheet]:
    """The worksheets that hold anything."""
    from_1904 = _inspect_zip(content) if content.startswith(_ZIP) else _XLS_1904_RECORD in content[:4096]
    script = Path(__file__).with_name("workbook_process.py")
    bounds = [str(limits.MAX_WORKBOOK_MEMORY), str(limits.MAX_WORKBOOK_CELLS)]
    try:
        process = subprocess.run(
            [sys.executable, "-P", str(script), *bounds],
            input=content,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError as error:
        raise Refusal(_UNREADABLE) from error
    result = json.loads(process.stdout)
    if "refusal" in result:
        raise Refusal(result["refusal"])
    return [Sheet(name, visible, rows, from_1904) for name, visible, rows in result["sheets"] if rows]


def _inspect_zip(content: bytes) -> bool:
    """Refuses a workbook that unpacks to too much, and says whether its dates count from 1904."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            settings = b""
            if "xl/workbook.xml" in archive.namelist():
                settings = archive.open("xl/workbook.xml").read(65_536)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        raise Refusal(_UNREADABLE) from None
    if size > limits.MAX_EXPANDED_BYTES:
        raise Refusal(
            f"The workbook unpacks to {size // limits.MEGABYTE:,} MB; the limit is "
            f"{limits.MAX_EXPANDED_BYTES // limits.MEGABYTE:,} MB. Save the table as CSV."
        )
    return re.search(rb"date1904=[\"'](1|true)", settings) is not None
