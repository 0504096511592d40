"""A sheet's tables, from and to the files that testers have.

`read_rows` reads any table of a file into one table of a sheet. `blank_workbook` writes a workbook to fill
in offline, and `read_workbook` reads it back. Neither reader raises: its result holds the typed text to
store, or what must be answered or fixed first. Answer a `Setting` by reading again with `answers[key]`.
"""

from .reader import read_rows
from .results import ImportResult, Rows, Setting
from .target import Target
from .workbook import blank_workbook, read_workbook

__all__ = ["ImportResult", "Rows", "Setting", "Target", "blank_workbook", "read_rows", "read_workbook"]
