"""Finds confidential words and numbers where people have repeated them in free text."""

import re
from collections.abc import Iterable
from decimal import Decimal

WITHHELD = "[confidential]"
_SHORTEST_PHRASE = 3
_NUMBER = re.compile(
    r"(?<![\d.])(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+|(?=\.\d))(?:\.\d+)?(?:[eE][+-]?\d{1,3}(?!\d))?"
)
_NAMING = re.compile(r"(?:\b(?:methods?|runs?|part|table|eq\.|CFR)|§)\s*$", re.IGNORECASE)


class Mentions:
    def __init__(self, phrases: Iterable[str], numbers: Iterable[Decimal]) -> None:
        spellings = {r"\s+".join(map(re.escape, phrase.split())) for phrase in phrases if _telling(phrase)}
        longest_first = "|".join(sorted(spellings, key=len, reverse=True))
        self._phrases = re.compile(rf"(?<!\w)(?:{longest_first})(?!\w)", re.IGNORECASE) if spellings else None
        self._numbers = {abs(number) for number in numbers if number}

    def without_phrases(self, text: str) -> str:
        return self._phrases.sub(WITHHELD, text) if self._phrases else text

    def without_any(self, text: str) -> str:
        return _NUMBER.sub(self._number, self.without_phrases(text))

    def _number(self, found: re.Match[str]) -> str:
        names_something = _NAMING.search(found.string[max(0, found.start() - 12) : found.start()])
        return WITHHELD if not names_something and self._gives_away(found[0].replace(",", "")) else found[0]

    def _gives_away(self, written: str) -> bool:
        """It is a confidential number, or one rounded to two or more significant figures."""
        number = Decimal(written)
        _, digits, exponent = (number if "." in written else number.normalize()).as_tuple()
        if len(digits) < 2:
            exponent = number.as_tuple().exponent
        half_step = Decimal(5).scaleb(int(exponent) - 1) if len(number.as_tuple().digits) > 1 else 0
        return any(abs(secret - number) <= half_step for secret in self._numbers)


def _telling(phrase: str) -> bool:
    return len(phrase.strip()) >= _SHORTEST_PHRASE


def numbers_in(text: str) -> list[Decimal]:
    return [Decimal(written.replace(",", "")) for written in _NUMBER.findall(text)]
