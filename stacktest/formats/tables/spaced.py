"""Columns that are parted by spaces, as gas analyzers write them."""

import re
from collections import Counter
from collections.abc import Callable

from stacktest.errors import Refusal

from .numbers import is_number

# A bracketed unit, or AM or PM, belongs to the word before it.
_WORD = re.compile(r'"[^"]*"|\S+(?: (?:\([^()]*\)|\[[^\[\]]*\]|[AaPp][Mm](?<=\d ..))(?!\S))?')
_DATED_WORD = re.compile(rf"\d+[-/.]\w+[-/.]\d+ +\d+:\d\S*(?: [AaPp][Mm](?!\S))?|{_WORD.pattern}")
_PHRASE = re.compile(r"\S+(?: \S+)*")
Split = Callable[[str], list[str]]


def spaced_as_tabs(content: bytes, sample: list[str]) -> bytes | None:
    """None unless a header and most lines below it split into equally many cells."""
    splits: tuple[Split, ...] = (_PHRASE.findall, _WORD.findall, _DATED_WORD.findall)
    lines, width, split = max(((*_fit(sample, each), each) for each in splits), key=lambda fit: fit[:2])
    if not lines:
        return None
    rows, below_header = [], False
    for number, line in enumerate(content.decode().split("\n"), 1):
        cells = split(line.removeprefix("#"))
        # With no mark between the cells, an empty one moves the rest into the wrong columns.
        if below_header and len(cells) not in (0, 1, width) and cells[0][0].isdigit():
            raise Refusal(
                f"Row {number} has {len(cells)} values parted by spaces, where the header has {width}. "
                "Write NA for a missing value, or save the table as CSV."
            )
        below_header |= len(cells) == width and _is_header(cells)
        rows.append("\t".join(cells) if len(cells) == width else line.strip())
    return "\n".join(rows).encode()


def _fit(sample: list[str], split: Split) -> tuple[int, int]:
    """How many lines of figures stand below a header of their width, and that width."""
    rows = [split(line.removeprefix("#")) for line in sample]
    figures = [at for at, row in enumerate(rows) if any(map(is_number, row[1:]))]
    for width, count in Counter(len(rows[at]) for at in figures).most_common(1):
        last = next(at for at in reversed(figures) if len(rows[at]) == width)
        if count > len(figures) / 2 and any(len(row) == width and _is_header(row) for row in rows[:last]):
            return count, width
    return 0, 0


def _is_header(cells: list[str]) -> bool:
    return not any(cell[0].isdigit() or is_number(cell) for cell in cells)
