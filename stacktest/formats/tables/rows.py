"""Telling the rows of data from the blank rows, averages and notes among them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .grid import Cell, Grid, cell_text
from .numbers import is_number

_STATISTIC = (
    r"(?:averages?|avg|ave|means?|(?:sub|grand )?totals?|sums?|min(?:imum)?|max(?:imum)?|median|count"
    r"|st(?:andar)?d\.? ?dev(?:iation)?|stdev|summary)\.?"
)
_SUMMARY = re.compile(
    rf"(?:(?:run|test|port|traverse|overall|daily|hourly|monthly)(?: \w\w?)? )?{_STATISTIC}"
    rf"(?: ?(?:/|&|,|and|or) ?{_STATISTIC})*(?: values?)? ?[:=]?",
    re.IGNORECASE,
)
_AVERAGE = re.compile(r"av|mean|subtotal", re.IGNORECASE)
_NOTE = re.compile(
    r"[#*]|(notes?|comments?|source|end of|page \d|printed|generated|exported)\b", re.IGNORECASE
)
_RULE = re.compile(r"[-=_]{4,}")


class LeftOut(NamedTuple):
    row: int
    reason: str
    text: str = ""


def data_rows(grid: Grid, start: int, headings: Sequence[Cell]) -> tuple[np.ndarray, list[LeftOut]]:
    """The grid's rows of data from `start` on, and the others with the reason for each."""
    rows = np.arange(start, grid.height)
    counts = np.zeros(len(rows), dtype=int)
    leading = np.full(len(rows), "", dtype=object)
    for column in range(grid.width):
        filled = grid.filled(column, rows)
        first = filled & (counts == 0)
        if first.any():
            leading[first] = grid.cells(column, rows[first])
        counts += filled
    reasons = dict.fromkeys(np.flatnonzero(counts == 0).tolist(), "blank")
    initials = leading.astype("U1")
    wordy = np.flatnonzero(np.char.isalpha(initials) | np.isin(initials, list("#*-=_")))
    labels = {at: leading[at] for at in wordy.tolist() if not is_number(leading[at])}
    summaries = {at for at, label in labels.items() if len(label) < 60 and _SUMMARY.fullmatch(label)}
    if len(summaries) > max(1, (len(rows) - len(reasons)) / 2) and min(summaries) == np.argmax(counts > 0):
        summaries = set()  # A column that says of each reading which statistic it is.
    first_heading = next((cell for cell in headings if cell != ""), "")
    for at, label in labels.items():
        if at in summaries and _AVERAGE.search(label):
            reasons[at] = "summary"
        elif label == first_heading and _repeats(grid, start + at, headings):
            reasons[at] = "repeated header"
        elif _RULE.fullmatch(label) and counts[at] == 1:
            reasons[at] = "blank"
    reasons |= _foot(counts, labels, summaries, reasons, is_wide=sum(cell != "" for cell in headings) > 1)
    keep = np.ones(len(rows), dtype=bool)
    keep[list(reasons)] = False
    last = np.flatnonzero(counts).max(initial=-1)
    left_out = [
        LeftOut(start + at + 1, reasons[at], cell_text(leading[at])) for at in sorted(reasons) if at <= last
    ]
    return rows[keep], left_out


def _repeats(grid: Grid, row: int, headings: Sequence[Cell]) -> bool:
    return all(grid.cells(column, np.array([row]))[0] == cell for column, cell in enumerate(headings))


def _foot(
    counts: np.ndarray, labels: dict[int, str], summaries: set[int], known: dict[int, str], is_wide: bool
) -> dict[int, str]:
    """Totals and notes count only at the foot: higher up, "Total" may name a laboratory's fraction."""
    foot: dict[int, str] = {}
    lone: list[int] = []
    for at in range(len(counts) - 1, -1, -1):
        if at in summaries or at in known:
            # A lone label is a note only below a gap or a summary; else it is a row left unfilled.
            foot |= dict.fromkeys(lone, "note")
            lone = []
            if at in summaries:
                foot[at] = "summary"
        elif at in labels and counts[at] == 1 and _NOTE.match(labels[at]):
            foot[at] = "note"
        elif at in labels and counts[at] == 1 and is_wide and " " in labels[at]:
            lone.append(at)
        else:
            break
    return foot
