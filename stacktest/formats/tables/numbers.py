"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from .grid import Cell, cell_text, quoted

EVIDENCE_ROWS = 500
_NO_VALUE = {"", "-", "--", "---", "–", "—", "na", "n/a", "#n/a", "n.a.", "nan", "null"}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][+-]?0?[0-9]{1,2})?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_SIMPLE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_DIGITS_TO_ONE = str.maketrans("23456789", "1" * 8)
_LONGEST_NUMBER = 60


class BadCell(ValueError):
    """What is wrong with a cell. The table adds where it is."""


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def plain_digits(text: str) -> str:
    if text.isascii():
        return text
    # Full-width digits and fixed spaces become plain ones; 10² must not become 102.
    keep = ("<super>", "<sub>", "<fraction>", "<circle>")
    return "".join(
        sign if unicodedata.decomposition(sign).startswith(keep) else unicodedata.normalize("NFKC", sign)
        for sign in text.translate(_SIGNS)
    )


def _possible_marks(text: str) -> list[str]:
    return _marks_of_layout(text.translate(_DIGITS_TO_ONE)) if len(text) <= _LONGEST_NUMBER else []


@lru_cache(maxsize=4096)
def _marks_of_layout(layout: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(layout)]


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_possible_marks(plain_digits(cell)))


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: 0,5 and 1.234,5 prove the comma; 1,234 proves nothing."""
    shown = set()
    for cell in set(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell) and not cell.endswith((".", ",")):
            marks = _possible_marks(plain_digits(cell).strip("<>()% NDUJ"))
            if len(marks) == 1:
                shown.add(marks[0])
    return shown


def parse_number(cell: Cell, decimal_mark: Callable[[str], str]) -> Decimal | None:
    """`decimal_mark` is called only for a number that can be read both ways."""
    if not isinstance(cell, str):
        return Decimal(cell_text(cell))
    if _SIMPLE.fullmatch(cell) and not (_EITHER.fullmatch(cell) and decimal_mark(cell) == ","):
        return Decimal(cell)
    if is_missing(cell):
        return None
    text = plain_digits(cell).removeprefix("'")
    if guarded := re.fullmatch(r'="(.*)"', text):
        text = guarded[1]
    marks = _possible_marks(text)
    if not marks:
        raise BadCell(f"{quoted(cell)} is not a number.")
    if _EITHER.fullmatch(text):
        mark = decimal_mark(text)
    else:
        mark = marks[0] if len(marks) == 1 or "," not in text else ","
    return Decimal(re.sub(rf"[^0-9eE+{mark}-]", "", text).replace(",", "."))
