"""Laboratory results, with their non-detects and flags."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from .grid import Cell, cell_text, quoted
from .numbers import BadCell, is_missing, plain_digits

_NOT_DETECTED = re.compile(
    r"(?<![A-Z])(N\.?/?D\b\.?|NO[NT][ -]?DETECT(ED)?|BDL|BRL|BQL)(?![A-Z])|<=? ?(M?DL|[EM]DL|RL|LO[DQ]|PQL)?"
)
_RESULT = re.compile(
    r"([A-Z*, ]*?)[ (\[]*([+−-]?[.,]?\d(?:[\d.,'\s]*\d)?(?:E[+-]?\d+)?)[ )\]]*([A-Z*,+ ()-]*)"
)
# Letters such as G and L are left out, so that a unit typed after a result is not taken for flags.
_FLAGS = re.compile(r"(?!N[^JU*])(EMPC|[UJBKQEDHIRXCPNMSW*][+-]?)*")
_DETECTED = ("ADL", "DETECT", "DETECTED")


@dataclass(frozen=True)
class LabValue:
    """For a non-detect, `value` is the detection limit."""

    value: Decimal
    detected: bool = True
    detection_limit: Decimal | None = None
    flags: frozenset[str] = frozenset()

    @property
    def empc(self) -> bool:
        """An estimated maximum possible concentration."""
        return "EMPC" in self.flags

    @property
    def estimated(self) -> bool:
        return "J" in self.flags


def parse_lab_value(
    result: Cell,
    qualifiers: set[str],
    limit: Decimal | None,
    number: Callable[[Cell], Decimal | None],
    ask_limit: Callable[[], Decimal],
) -> LabValue | None:
    value, flags = _result(result, number)
    flags |= qualifiers
    if "U" not in flags:
        return None if value is None else LabValue(value, True, limit, frozenset(flags))
    # Some laboratories write a non-detect as 0 with a U; zero is nobody's detection limit.
    bound = value or limit or ask_limit()
    if bound < 0:
        raise BadCell(f"a detection limit cannot be negative ({bound}).")
    return LabValue(bound, False, bound, frozenset(flags - {"U"}))


def marks_non_detects(texts: Iterable[str]) -> bool:
    """Whether these cells are all a laboratory's qualifiers, and at least one of them a non-detect's."""
    marked = [_NOT_DETECTED.subn("", text.upper()) for text in texts if not is_missing(text)]
    are_flags = all(len(rest) < 10 and _FLAGS.fullmatch(re.sub("[ ,]", "", rest)) for rest, _ in marked)
    return are_flags and any(count or "U" in rest for rest, count in marked)


def _result(cell: Cell, number: Callable[[Cell], Decimal | None]) -> tuple[Decimal | None, set[str]]:
    if not isinstance(cell, str) or is_missing(cell):
        return number(cell), set()
    text, marks = _NOT_DETECTED.subn(" ", " ".join(plain_digits(cell).upper().replace("≤", "<").split()))
    flags = {"U"} if marks else set()
    match = _RESULT.fullmatch(text.strip()) if len(text) < 80 else None
    letters = re.sub(r"[ ,()]", "", match[1] + match[3] if match else text)
    if _FLAGS.fullmatch(letters):
        flags |= set(re.findall(r"EMPC|[A-Z*]", letters))
        if match and (flags or not re.search(r"[(\[]", text)):
            return number(match[2]), flags
        if not match and "U" in flags:
            return None, flags
    raise BadCell(f"{quoted(cell)} is not a result such as 1.2, <0.05, ND (0.05) or 0.05 U.")


def parse_qualifier(cell: Cell, is_non_detect: Callable[[str], bool], says_yes_or_no: bool) -> set[str]:
    """`is_non_detect` settles an unknown word. In a column that also holds Y, an N is one."""
    if is_missing(cell):
        return set()
    text, marks = _NOT_DETECTED.subn(" ", cell_text(cell).upper().replace("≤", "<"))
    flags = {"U"} if marks else set()
    for word in re.findall(r"(?:[^\W\d_]|\*)+|>", text.replace(".", "")):
        if word == ">":
            raise BadCell("a result marked > is above the laboratory's range and has no value.")
        is_known = _FLAGS.fullmatch(word) and len(word.replace("EMPC", "")) <= 3
        if is_known and not (word == "N" and says_yes_or_no):
            flags |= set(re.findall(r"EMPC|.", word))
        elif "U" in flags or word in _DETECTED or not is_non_detect(word):
            flags.add(word)
        else:
            flags.add("U")
    return flags
