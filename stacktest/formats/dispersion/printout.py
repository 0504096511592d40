"""Lines, numbers and dates as the models' Fortran prints them."""

import codecs
import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from stacktest.errors import Refusal

LONGEST_LINE = 400  # The models print about 200 columns at most; the cut bounds every pattern's work.
DATE = r"\d\d/\d\d/\d\d"

# Fortran always prints the point, and drops the E before a three-digit exponent.
_NUMBER = re.compile(r"([-+]?(?:\d{1,15}\.\d{0,15}|\.\d{1,15}))(?:[ED]([-+]\d\d)|E?(-\d{3}))?", re.I)
_INVISIBLE = re.compile(r"[\x00-\x09\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\ufeff]")


def printed_lines(data: bytes) -> list[str]:
    """The lines that hold text, with each run of blanks made one space."""
    text = _INVISIBLE.sub(" ", _decode(data))
    return [" ".join(line[0][:LONGEST_LINE].split()) for line in re.finditer(r"\S[^\r\n]*", text)]


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    for encoding, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[0:200:2])):
        if high_bytes.count(0) > 90:
            return data.decode(encoding, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Only titles can hold other than ASCII, so a wrong code page changes no number.
        return data.decode("cp1252", "replace")


def number_or_none(text: str) -> Decimal | None:
    found = _NUMBER.fullmatch(text)
    return Decimal(f"{found[1]}E{found[2] or found[3] or 0}") if found else None


def number(text: str, what: str) -> Decimal:
    value = number_or_none(text)
    if value is not None:
        return value
    if "**" in text:
        raise Refusal(
            f"The model printed stars for {what}: the number was too large for its column. "
            "Run it again with a smaller emission rate, such as 1 g/s."
        )
    raise Refusal(f"The file is damaged: {what} reads “{text[:40]}”, which is not a number.")


def first_match(pattern: str, lines: Iterable[str]) -> re.Match[str] | None:
    """The first line that starts with the pattern."""
    return next(filter(None, map(re.compile(pattern).match, lines)), None)


def run_date(text: str | None) -> date | None:
    try:
        return datetime.strptime(text or "", "%m/%d/%y").date()
    except ValueError:
        return None


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
