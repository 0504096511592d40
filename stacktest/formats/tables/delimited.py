"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from stacktest.errors import Refusal

from .grid import Cell, Grid
from .limits import check_shape
from .long_grid import LongGrid
from .numbers import EVIDENCE_ROWS
from .spaced import spaced_as_tabs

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
        sample = content[:200_000].decode(errors="ignore")
        delimiter, top = _sniff(sample), [line for line in sample.split("\n")[:200] if line.strip()]
        plain = [line for line in top if delimiter not in line]
        if delimiter == "," and not re.search(r"\D,|,\D", "\n".join(top)):  # only decimal commas
            plain = top
        if len(plain) > len(top) * 2 / 3 and (tabbed := spaced_as_tabs(content, plain)):
            content, delimiter = tabbed, "\t"
    head = list(islice(_records(content, delimiter), EVIDENCE_ROWS))
    check_shape(lines, max(map(len, head), default=0))
    if lines > _LONG_FILE_LINES and len(head) == EVIDENCE_ROWS:
        try:
            return LongGrid(content, delimiter, head, lines)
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
