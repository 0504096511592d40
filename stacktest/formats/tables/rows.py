"""Telling the rows of data from the blank rows, averages and notes among them."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .grid import Cell, Grid, cell_text
from .numbers import BadCell, is_missing, is_number, parse_number

_STATISTIC = (
    r"(?:averages?|avg|ave|means?|(?:sub|grand )?totals?|sums?|min(?:imum)?|max(?:imum)?|median|count"
    r"|st(?:andar)?d\.? ?dev(?:iation)?|stdev|summary)\.?"
)
_SUMMARY = re.compile(
    rf"(?:(?:run|test|port|traverse|overall|daily|hourly|monthly)(?: \w\w?)? )?{_STATISTIC}"
    rf"(?: ?(?:/|&|,|and|or) ?{_STATISTIC})*(?: values?| of .*| ?\(.*\))? ?[:=]?",
    re.IGNORECASE,
)
_AVERAGE = re.compile(r"av|mean|subtotal", re.IGNORECASE)
_NOTE = re.compile(
    r"[#*]|(notes?|comments?|source|end of|page \d|printed|generated|exported)\b", re.IGNORECASE
)
_LONGEST_FIELD_SHEET = 400
_RULE = re.compile(r"[-=_]{4,}|```|~~~")  # A ruled line, or the fence round a table pasted from Markdown.
_WORD = re.compile(r"[^\W\d_]{3}")
# A time, or a date with its month's name, in any language.
_MOMENT = re.compile(r"\d:\d|\d\W?[^\W\d_]{3,9}\W{0,2}\d\d|\d\d?\W{1,2}\d\d|\d{8}")


class LeftOut(NamedTuple):
    row: int
    reason: str
    text: str = ""


def data_rows(grid: Grid, start: int, headings: Sequence[Cell]) -> tuple[np.ndarray, list[LeftOut]]:
    """The grid's rows of data from `start` on, and the others with the reason for each."""
    rows = np.arange(start, grid.height)
    counts = np.zeros(len(rows), dtype=np.int16)
    labels: dict[int, str] = {}
    for column in range(grid.width):
        filled = grid.filled(column, rows)
        leading = np.flatnonzero(filled & (counts == 0))
        if len(leading):
            initials = grid.initials(column, rows[leading])
            wordy = leading[(initials > "9") | np.isin(initials, list("#*-"))]
            cells = zip(wordy.tolist(), grid.cells(column, rows[wordy]), strict=True)
            labels |= {at: cell for at, cell in cells if not is_number(cell)}
        counts += filled
    reasons = dict.fromkeys(np.flatnonzero(counts == 0).tolist(), "blank")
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
    reasons |= dict.fromkeys(_signature(labels, counts), "signature")
    reasons |= _foot(counts, labels, summaries, reasons, is_wide=sum(cell != "" for cell in headings) > 1)
    keep = np.ones(len(rows), dtype=bool)
    keep[list(reasons)] = False
    if mean := _unlabeled_summary(grid, rows[keep]):
        at = int(np.flatnonzero(keep)[-1])
        keep[at], reasons[at], labels[at] = False, "summary", mean
    last = np.flatnonzero(counts).max(initial=-1)
    left_out = [
        LeftOut(start + at + 1, reasons[at], labels.get(at, "")) for at in sorted(reasons) if at <= last
    ]
    return rows[keep], left_out


def _signature(labels: dict[int, str], counts: np.ndarray) -> list[int]:
    """The lines of each block such as "-----BEGIN PGP MESSAGE-----", with which analyzers sign a file."""
    rows = []
    for begin in (at for at, label in labels.items() if label.startswith("-----BEGIN ")):
        for at in range(begin, len(counts)):
            if counts[at] > 1 and at not in labels:
                break
            rows.append(at)
            if labels.get(at, "").startswith("-----END "):
                break
    return rows


def describe_left_out(left_out: Sequence[LeftOut], most: int = 8) -> str:
    """Such as "1 (title: Plant A), 8 to 17 (signature: …)"; empty if only blank rows are left out."""
    stretches: list[list[LeftOut]] = []
    for each in (each for each in left_out if each.reason != "blank"):
        if stretches and (stretches[-1][-1].row + 1, stretches[-1][-1].reason) == (each.row, each.reason):
            stretches[-1].append(each)
        else:
            stretches.append([each])
    named = [
        f"{first.row}{f' to {rest[-1].row}' if rest else ''} ({first.reason}: {first.text[:40]})"
        for first, *rest in stretches[:most]
    ]
    more = sum(map(len, stretches[most:]))
    return ", ".join(named) + (f" and {more:,} more" if more else "")


def is_remark(time: str, row: Iterable[Cell]) -> bool:
    """Whether a log's row has words in place of its `time` or, where that is blank, nothing but words."""
    if time:
        return bool(_WORD.search(time)) and (not _MOMENT.search(time) or _is_alone(time, row))
    return not any(is_number(cell) or _MOMENT.search(cell_text(cell)) for cell in row)


def _is_alone(text: str, row: Iterable[Cell]) -> bool:
    return all(cell in ("", text) for cell in row)


def _unlabeled_summary(grid: Grid, rows: np.ndarray) -> str:
    """The last row's first value, if it alone has no label and holds only the means or sums of the others."""
    if not 3 <= len(rows) <= _LONGEST_FIELD_SHEET:
        return ""
    columns = [cells for column in range(grid.width) if ((cells := grid.cells(column, rows)) != "").any()]
    if columns[0][-1] != "" or (columns[0][:-1] == "").any():
        return ""
    filled = [cells for cells in columns if cells[-1] != ""]
    if any(all(_ends_in_mean_or_sum(cells, mark) for cells in filled) for mark in ".,"):
        return cell_text(filled[0][-1])
    return ""


def _ends_in_mean_or_sum(cells: np.ndarray, mark: str) -> bool:
    try:
        values = [value for cell in cells if (value := parse_number(cell, lambda _: mark)) is not None]
    except BadCell:
        return False
    if len(values) < 3 or is_missing(cells[-1]):
        return False
    *above, last = values
    rounding = max(Decimal("0.5").scaleb(int(last.as_tuple().exponent)), abs(last) / 10**12)
    total = sum(above, Decimal(0))
    return min(abs(total - last), abs(total / len(above) - last)) <= rounding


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
