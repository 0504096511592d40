"""The cells of a long delimited file, read without making a Python object of each."""

import csv
import io
import re
import warnings
from itertools import islice

import numpy as np
import pandas as pd

from .grid import Cell, Grid
from .limits import check_shape
from .numbers import marks_shown

_STAMP = re.compile(r"[0-9]{1,4}(:[0-9]{2}|[-/.]\w+[-/.][0-9])")
_SPACES = bytes(code for code in range(128) if chr(code).isspace())


class LongGrid(Grid):
    """The first rows are kept cell by cell, and the rest is left to pandas.

    Splitting there keeps titles and units from turning columns of numbers into text. Raises ValueError
    for a file that pandas cannot split into even rows.
    """

    def __init__(self, content: bytes, delimiter: str, head: list[list[Cell]], lines: int) -> None:
        super().__init__(head, delimiter)
        self._content = content
        self._split = self.height
        self._start = self._end_of_head()
        marks = marks_shown(cell for row in head for cell in row)
        self._mark = "," if marks == {","} and delimiter != "," else "."
        self._mark_is_settled = marks == {self._mark} or (not marks and delimiter == ",")
        # Rows may end in delimiters that no value follows. The spare column shows a row that is too wide.
        first_line = content[self._start : content.find(b"\n", self._start)]
        self._fields = max(self.width, first_line.count(delimiter.encode()) + 1) + 1
        check_shape(lines, self._fields - 1)
        stamp_sizes = {
            column: len(str(cell)) // 8 * 8 + 8 + (8 if "/" in str(cell) else 0)
            for column, cell in enumerate(head[-1] or head[-2])
            if _STAMP.match(str(cell)) and len(str(cell)) < 40
        }
        frame = self._read(
            names=range(self._fields),
            decimal=self._mark,
            dtype={column: f"S{size}" for column, size in stamp_sizes.items()},
        )
        if frame.iloc[:, self.width :].notna().any(axis=None):
            raise ValueError("a later row is wider than the first rows")
        self.height += len(frame)
        self._rest = [frame[column] for column in range(self.width)]
        self._texts: dict[int, np.ndarray] = {}
        self._stamps: dict[int, np.ndarray] = {}
        for column, size in stamp_sizes.items():
            self._keep_stamps(column, size)

    def _end_of_head(self) -> int:
        stream = io.BytesIO(self._content)
        reader = csv.reader(map(bytes.decode, stream), delimiter=self.delimiter, skipinitialspace=True)
        for _ in islice(reader, self._split):
            pass
        return stream.tell()

    def _read(self, **options: object) -> pd.DataFrame:
        stream = io.BytesIO(self._content)
        stream.seek(self._start)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            return pd.read_csv(  # type: ignore[call-overload]
                stream,
                sep=self.delimiter,
                index_col=False,
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
            )

    def _keep_stamps(self, column: int, size: int) -> None:
        """Dates and times stay as bytes, unless one was cut short or is not ASCII."""
        rest = np.ascontiguousarray(self._rest[column].to_numpy(), dtype=f"S{size}")
        codes = rest.view(np.uint8)
        if not codes[size - 1 :: size].any() and codes.max() < 128:
            self._stamps[column] = np.char.strip(rest, _SPACES)

    def is_numeric(self, column: int) -> bool:
        return self._rest[column].dtype.kind in "if"

    def _text(self, column: int) -> np.ndarray:
        if column not in self._texts:
            rest = self._rest[column]
            if pd.api.types.infer_dtype(rest) != "string":
                try:
                    rest = self._read(names=range(self.width), usecols=[column], dtype=object)[column]
                except ValueError:  # pandas picks no column from a stretch of short rows.
                    rest = self._read(names=range(self._fields), dtype=object)[column]
            texts = rest.to_numpy(dtype=object, na_value="")
            self._texts[column] = np.fromiter(map(str.strip, texts), dtype=object, count=len(texts))
        return self._texts[column]

    def _divide(self, column: int, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cells that `rows` has in the head, and the positions of its others in the rest."""
        count = np.searchsorted(rows, self._split)
        return self._cells[rows[:count], column], rows[count:] - self._split

    def cells(self, column: int, rows: np.ndarray) -> np.ndarray:
        first, later = self._divide(column, rows)
        if not len(later):
            return first
        if column in self._stamps:
            return np.concatenate([first, self._stamps[column][later].astype(str).astype(object)])
        return np.concatenate([first, self._text(column)[later]])

    def time_cells(self, column: int, rows: np.ndarray) -> np.ndarray:
        first, later = self._divide(column, rows)
        if column in self._stamps and all(cell.isascii() and len(cell) < 48 for cell in first):
            return np.concatenate([first.astype("S"), self._stamps[column][later]])
        return self.cells(column, rows)

    def filled(self, column: int, rows: np.ndarray) -> np.ndarray:
        first, later = self._divide(column, rows)
        if column in self._stamps:
            return np.concatenate([first != "", (self._stamps[column] != b"")[later]])
        if self.is_numeric(column):
            return np.concatenate([first != "", self._rest[column].notna().to_numpy()[later]])
        return super().filled(column, rows)

    def initials(self, column: int, rows: np.ndarray) -> np.ndarray:
        first, later = self._divide(column, rows)
        if column in self._stamps:
            codes = self._stamps[column].astype("S1").view(np.uint8)[later]
            return np.concatenate([first.astype("U1"), codes.astype(np.uint32).view("U1")])
        if self.is_numeric(column):
            return np.concatenate([first.astype("U1"), np.full(len(later), "0")])
        return super().initials(column, rows)

    def floats(self, column: int, rows: np.ndarray) -> np.ndarray | None:
        if not (self._mark_is_settled and self.is_numeric(column)):
            return None
        first, later = self._divide(column, rows)
        plain = re.compile(rf"(-?[0-9]+(\{self._mark}[0-9]*)?([eE][+-]?[0-9]+)?)?")
        if not all(map(plain.fullmatch, first)):
            return None
        rest = self._rest[column].to_numpy(dtype=float)[later]
        values = np.concatenate([[float(cell.replace(",", ".") or "nan") for cell in first], rest])
        return None if (np.abs(values) >= 1e99).any() else values
