"""A sheet's cells, before anything is known about their meaning."""

from collections.abc import Sequence

import numpy as np

from .limits import check_shape

# Text is trimmed, and "" when empty. Only a workbook's own numbers are floats; its dates are ISO text.
Cell = str | float


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    # Excel keeps 15 digits; any beyond them are noise from binary arithmetic.
    return repr(float(f"{cell:.15g}")).removesuffix(".0")


def quoted(cell: Cell | bytes) -> str:
    text = cell.decode() if isinstance(cell, bytes) else cell_text(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:60]}…"'


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


class Grid:
    """Row 0 is the file's first row. `rows` is always in rising order."""

    def __init__(self, rows: Sequence[Sequence[Cell]], delimiter: str = "", dates_from_1904: bool = False):
        self.delimiter = delimiter
        self.dates_from_1904 = dates_from_1904
        self.height = len(rows)
        self.width = max(map(len, rows), default=0)
        check_shape(self.height, self.width)
        self._cells = np.full((self.height, self.width), "", dtype=object)
        for index, row in enumerate(rows):
            self._cells[index, : len(row)] = row

    def head(self, count: int) -> list[list[Cell]]:
        return self._cells[:count].tolist()

    def cells(self, column: int, rows: np.ndarray) -> np.ndarray:
        return self._cells[rows, column]

    def filled(self, column: int, rows: np.ndarray) -> np.ndarray:
        return self.cells(column, rows) != ""

    def initials(self, column: int, rows: np.ndarray) -> np.ndarray:
        """Enough to tell words from numbers: the first character of each cell."""
        return self.cells(column, rows).astype("U1")

    def time_cells(self, column: int, rows: np.ndarray) -> np.ndarray:
        """The cells, or the same as an array of ASCII bytes."""
        return self.cells(column, rows)

    def is_numeric(self, column: int) -> bool:
        """Whether the column is known to be of numbers, without a look at its cells."""
        return False

    def floats(self, column: int, rows: np.ndarray) -> np.ndarray | None:
        """The column as numbers, if they are already at hand and beyond doubt."""
        cells = self.cells(column, rows)
        filled = cells != ""
        if not set(map(type, cells[filled])) <= {float}:
            return None
        return np.where(filled, cells, np.nan).astype(float)
