"""CSV, TSV and their kin."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from stacktest.errors import Refusal

from .grid import Cell, Grid
from .limits import check_shape
from .numbers import EVIDENCE_ROWS, marks_shown

_DELIMITERS = "\t;|,"
_LONG_FILE_LINES = 5_000


def read_delimited(content: bytes) -> Grid:
    """`content` is UTF-8 with plain line ends."""
    lines = content.count(b"\n")
    check_shape(lines, 1)
    if declared := re.match(rb'"?sep=([\t;|,])"?[;,]*\n', content, re.IGNORECASE):
        delimiter = declared[1].decode()
        content = content[declared.end() - 1 :]
    else:
        delimiter = _sniff(content[:200_000].decode(errors="ignore"))
    head = list(islice(_records(content, delimiter), EVIDENCE_ROWS))
    check_shape(lines, max(map(len, head), default=0))
    if lines > _LONG_FILE_LINES and len(head) == EVIDENCE_ROWS:
        try:
            return LongGrid(content, delimiter, head)
        except (ValueError, OverflowError, pd.errors.ParserWarning):
            pass  # Ragged or badly quoted: the reading below names the row.
    return Grid(list(_records(content, delimiter)), delimiter)


def _sniff(sample: str) -> str:
    """The delimiter that splits the most lines evenly. Commas come last, as numbers and names hold them."""
    lines = [line for line in re.sub(r'"[^"\n]*"', "x", sample).split("\n") if line.strip()][:500]
    even, present = {}, {}
    for delimiter in _DELIMITERS:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line.strip(" "))
        even[delimiter] = max(counts.values(), default=0)
        present[delimiter] = counts.total()
    for delimiter in _DELIMITERS:
        # A tab that only pads the cells of a CSV file is not its delimiter.
        pads = delimiter == "\t" and not any(re.search(r"[^,;\s] *\t+ *[^,;\s]", line) for line in lines)
        if even[delimiter] and not pads and present[delimiter] >= 0.7 * max(even.values()):
            return delimiter
    return ","


def _records(content: bytes, delimiter: str) -> Iterator[list[Cell]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")
        ended = True

    row = 0
    try:
        for row, record in enumerate(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1):
            if ended:
                raise Refusal(f"Row {row} opens a quotation mark that is never closed.")
            cells: list[Cell] = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            yield cells
    except csv.Error:
        raise Refusal(f"Row {row + 1} has a cell that is too long, or an unclosed quotation mark.") from None


class LongGrid(Grid):
    """A long file: its first rows are kept cell by cell, and the rest is left to pandas.

    Splitting there keeps titles and units from turning columns of numbers into text.
    """

    def __init__(self, content: bytes, delimiter: str, head: list[list[Cell]]) -> None:
        super().__init__(head, delimiter)
        self._content = content
        self._split = self.height
        self._start = self._end_of_head()
        marks = marks_shown(cell for row in head for cell in row)
        self._mark = "," if marks == {","} and delimiter != "," else "."
        self._mark_is_settled = marks == {self._mark} or (not marks and delimiter == ",")
        # Rows may end in delimiters that no value follows; a spare column catches one more.
        first_line = content[self._start : content.find(b"\n", self._start)]
        self._fields = max(self.width, first_line.count(delimiter.encode()) + 1) + 1
        check_shape(content.count(b"\n"), self._fields - 1)
        frame = self._read(decimal=self._mark)
        if frame.iloc[:, self.width :].notna().any(axis=None):
            raise ValueError("a later row is wider than the first rows")
        self._rest = [frame[column] for column in range(self.width)]
        self._texts: dict[int, np.ndarray] = {}
        self.height += len(frame)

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
                names=range(self._fields),
                index_col=False,
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
            )

    def _is_numeric(self, column: int) -> bool:
        return self._rest[column].dtype.kind in "if"

    def _text(self, column: int) -> np.ndarray:
        if column not in self._texts:
            rest = self._rest[column]
            if pd.api.types.infer_dtype(rest) != "string":
                rest = self._read(dtype=object)[column]
            texts = rest.to_numpy(dtype=object, na_value="")
            trimmed = np.fromiter(map(str.strip, texts), dtype=object, count=len(texts))
            self._texts[column] = np.concatenate([self._cells[:, column], trimmed])
        return self._texts[column]

    def cells(self, column: int, rows: np.ndarray) -> np.ndarray:
        if not len(rows) or rows[-1] < self._split:
            return super().cells(column, rows)
        return self._text(column)[rows]

    def filled(self, column: int, rows: np.ndarray) -> np.ndarray:
        if not self._is_numeric(column):
            return super().filled(column, rows)
        return np.concatenate([self._cells[:, column] != "", self._rest[column].notna()])[rows]

    def floats(self, column: int, rows: np.ndarray) -> np.ndarray | None:
        if not (self._mark_is_settled and self._is_numeric(column)):
            return None
        plain = re.compile(rf"(-?[0-9]+(\{self._mark}[0-9]*)?)?")
        first = self._cells[rows[rows < self._split], column]
        if not all(map(plain.fullmatch, first)):
            return None
        rest = self._rest[column].to_numpy(dtype=float)[rows[rows >= self._split] - self._split]
        values = np.concatenate([[float(cell.replace(",", ".") or "nan") for cell in first], rest])
        return None if (np.abs(values) >= 1e99).any() else values
