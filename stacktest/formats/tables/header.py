"""Finding the header row, and the name and unit of each column."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import takewhile

from .grid import Cell, cell_text, column_letter
from .names import is_unit, normalise_name, split_heading
from .numbers import is_missing, is_number

Row = Sequence[Cell]

_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}")
_READING = re.compile(rf"{_DATE.pattern}|\d\d?:\d\d|[<>]|n\.?d\b|[\d.,]+ ?[uj]$", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """`name` is the heading without its unit. `unit` is as typed, in the heading or the units row."""

    index: int
    heading: str
    name: str
    unit: str

    @property
    def letter(self) -> str:
        return column_letter(self.index)


def _labels(row: Row) -> list[str]:
    return [
        cell
        for cell in row
        if isinstance(cell, str) and not (is_missing(cell) or is_number(cell) or _READING.match(cell))
    ]


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row)


def expected_in(row: Row, expected: Collection[str]) -> int:
    """How many of the normalised names in `expected` the row has."""
    if not expected:
        return 0
    texts = {" ".join(cell_text(cell).split()) for cell in row if cell != ""}
    return sum(
        normalise_name(text) in expected or normalise_name(split_heading(text)[0]) in expected
        for text in texts
        if len(text) < 200 and not text.endswith(":")
    )


def is_units_row(row: Row) -> bool:
    cells = [cell for cell in row if not is_missing(cell)]
    labels = _labels(cells)
    if not cells or len(labels) < len(cells):
        return False
    return sum(is_unit(label) or label[0] + label[-1] in ("()", "[]") for label in labels) > len(labels) / 2


def find_header(rows: Sequence[Row], expected: Collection[str]) -> int | None:
    """The fullest, wordiest row, unless another about as wide has more of the expected names."""
    fullness = {
        index: _filled(row) + sum(not label.endswith(":") for label in labels)
        for index, row in enumerate(rows)
        if (labels := _labels(row)) and not (index and _filled(rows[index - 1]) > 1 and is_units_row(row))
    }
    if not fullness:
        return None
    known = {index: expected_in(rows[index], expected) for index in fullness}
    widest = max(fullness.values())
    # One expected name in a narrow row is a title line such as "Date, 3/14/2025".
    scores = {
        index: (known[index] if known[index] > 1 or size > 0.6 * widest else 0, size)
        for index, size in fullness.items()
    }
    best = max(scores.values())
    tied = [index for index, score in scores.items() if score == best]

    def rows_of_data_below(index: int) -> int:
        below = (at for at in range(index + 1, len(rows)) if _filled(rows[at]))
        run = takewhile(lambda at: at not in tied or rows[at] == rows[index], below)
        return sum(len(_labels(rows[at][:20])) < _filled(rows[at][:20]) for at in run)

    # Rows that tie below a row of data are data themselves, unless a blank row sets them apart.
    openers = [
        index for index in tied if index == tied[0] or index - 1 in tied or not _filled(rows[index - 1])
    ]
    header = max(openers[:10], key=rows_of_data_below) if _filled(rows[tied[0]]) <= 2 else tied[0]
    looks_like_data = any(
        _DATE.match(text) or re.fullmatch(r"-?\d+[.,]\d+", text) for text in map(cell_text, rows[header])
    )
    return None if looks_like_data and best[0] < 2 else header


def make_columns(headings: Row, units: Row | None) -> list[Column]:
    columns = []
    for index, cell in enumerate(headings):
        heading = " ".join(cell_text(cell).split())
        name, unit = split_heading(heading)
        if units and not is_missing(units[index]):
            below = cell_text(units[index]).strip("()[] ")
            if normalise_name(below) not in ("unit", "units"):
                unit = below
        columns.append(Column(index, heading, name, unit))
    return columns
