"""Dates, amounts and lists as documents write them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from stacktest.calc.trace import Figure, Flag
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.rounding import DISPLAY_DIGITS


def day(value: date | None) -> str:
    return f"{value.day} {value:%B} {value.year}" if value else ""


def moment(value: datetime | None) -> str:
    return f"{day(value)}, {value:%H:%M %Z}".strip() if value else ""


def day_span(days: Sequence[date]) -> str:
    if not days:
        return ""
    first, last = min(days), max(days)
    if first == last:
        return day(first)
    if (first.year, first.month) == (last.year, last.month):
        return f"{first.day} to {day(last)}"
    return f"{day(first)} to {day(last)}"


def amount(figure: Figure, digits: int = DISPLAY_DIGITS) -> str:
    text = figure_text(figure, digits, flagged=False)
    if figure.value is None:
        return text
    text = f"{text}{'' if figure.unit == '%' else ' '}{figure.unit_label}".strip()
    if figure.flag is Flag.BDL:
        return f"<{text} (BDL)"
    return f"{text} (DLL)" if figure.flag is Flag.DLL else text


def listing(items: Iterable[str]) -> str:
    """Such as "A, B and C", naming each once."""
    *others, last = list(dict.fromkeys(items)) or [""]
    if any(", " in item for item in others):
        return f"{'; '.join(others)}; and {last}"
    return f"{', '.join(others)} and {last}" if others else last


def joined(*parts: str | None, by: str = ", ") -> str:
    return by.join(part for part in parts if part)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def sentence(text: str) -> str:
    text = text.strip()
    return text if not text or text[-1] in ".!?" else f"{text}."


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def shortened(text: object, most: int) -> str:
    words = " ".join(str(text).split())
    return words if len(words) <= most else f"{words[: most - 1].rstrip()}…"
