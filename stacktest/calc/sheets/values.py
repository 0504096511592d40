"""The kinds of value a cell holds, read from what people type. An empty cell is None, never zero."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from stacktest.calc.reference.pollutants import canonical_name
from stacktest.calc.trace.units import canonical_unit

LONGEST_TEXT = 20_000
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.ASCII)
_LAB = re.compile(r"(?P<below><|ND)?\s*\(?(?P<number>.*?)\)?\s*(?P<mark>BDL|DLL|ADL|EMPC|ND|U|J)?", re.I)
_CLOCK = re.compile(r"(\d{1,2}):?(\d\d)(?::(\d\d))?\s*([ap])?\.?m?\.?", re.I | re.ASCII)
_US_DATE = re.compile(r"\d{1,2}/\d{1,2}/(\d{4}|\d{2})", re.ASCII)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse_number(entry: Any) -> Decimal:
    return _parse_digits(str(entry))


@lru_cache(maxsize=4096)  # Each save reads the whole sheet again.
def _parse_digits(entry: str) -> Decimal:
    written = entry.strip().replace("−", "-")
    if _GROUPED.fullmatch(written):
        written = written.replace(",", "")
    if len(written) > 40 or not _NUMBER.fullmatch(written):
        hint = " Use a point for decimals." if "," in written else ""
        raise ValueError(f"Enter a number.{hint}")
    value = Decimal(written)
    if not -20 <= value.adjusted() <= 15:
        raise ValueError("This number is too large or too small to be a measurement.")
    # As it will be stored, so that 1e3 has the same significant figures before and after.
    stored = f"{value or abs(value):f}"
    if len(stored) > 40:
        raise ValueError("This number has too many digits.")
    return Decimal(stored)


def _parse_whole(entry: Any) -> int:
    value = parse_number(entry)
    if value != value.to_integral_value():
        raise ValueError("Enter a whole number.")
    return int(value)


@dataclass(frozen=True)
class LabValue:
    """A laboratory result. For a non-detect (BDL), `value` is the detection limit."""

    value: Decimal
    qualifier: Literal["", "BDL", "DLL", "EMPC"] = ""

    def __str__(self) -> str:
        return f"<{self.value:f}" if self.qualifier == "BDL" else f"{self.value:f} {self.qualifier}".strip()


def _parse_lab(entry: Any) -> LabValue:
    found = _LAB.fullmatch(str(entry).strip()[:80])
    if found is None:
        raise ValueError("Enter a number, or <0.05 for a non-detect.")
    mark = (found["mark"] or "").upper()
    below = bool(found["below"]) or mark in ("BDL", "ND", "U")
    if below and not found["number"]:
        raise ValueError("Give the detection limit of a non-detect, as in <0.05.")
    value = parse_number(found["number"])
    if mark == "DLL":
        return LabValue(value, "DLL")
    if below and value <= 0:
        raise ValueError("A detection limit must be more than 0.")
    return LabValue(value, "BDL" if below else "EMPC" if mark == "EMPC" else "")


def printable(text: str) -> str:
    """Without the control characters that XML, workbooks and PostgreSQL refuse."""
    return _UNPRINTABLE.sub(" ", text)


def _parse_text(entry: Any) -> str:
    if not isinstance(entry, str | int):
        raise ValueError("Enter text.")
    written = printable(str(entry)).strip()
    if len(written) > LONGEST_TEXT:
        raise ValueError(f"Keep this under {LONGEST_TEXT:,} characters.")
    return written


def _parse_day(entry: Any) -> date:
    written = str(entry).strip()
    try:
        if _US_DATE.fullmatch(written):
            year = "%Y" if len(written.rpartition("/")[2]) == 4 else "%y"
            parsed = datetime.strptime(written, f"%m/%d/{year}").date()
        else:
            parsed = date.fromisoformat(written)
    except ValueError:
        raise ValueError("Enter a date as MM/DD/YYYY or YYYY-MM-DD.") from None
    if not 1900 <= parsed.year <= 2200:
        raise ValueError("Enter a year between 1900 and 2200.")
    return parsed


def _parse_clock(entry: Any) -> time:
    found = _CLOCK.fullmatch(str(entry).strip())
    if found:
        hour, minute, second = (int(part or 0) for part in found.groups()[:3])
        afternoon = found[4] in ("p", "P")
        if found[4] and 1 <= hour <= 12:
            hour = hour % 12 + (12 if afternoon else 0)
        if found[4] and afternoon != (hour >= 12):
            raise ValueError("The hour contradicts its AM or PM.")
        if (hour < 24 and minute < 60 and second < 60) or (hour, minute, second) == (24, 0, 0):
            return time(hour % 24, minute, second)
    raise ValueError("Enter a time as HH:MM.")


def as_text(value: Any) -> str:
    """A cell's value as it is typed and stored."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, time):
        return value.isoformat("seconds" if value.second else "minutes")
    return "" if value is None else str(value)


def us_dates(text: str) -> str:
    """For dates that are stored as text: 2020-01-31 reads 01/31/2020."""
    return re.sub(r"\b(\d{4})-(\d\d)-(\d\d)\b", r"\2/\3/\1", text)


def _reading(parse: Any) -> PlainValidator:
    return PlainValidator(lambda entry: None if entry is None or not str(entry).strip() else parse(entry))


def _schema(*types: str, **more: str) -> WithJsonSchema:
    return WithJsonSchema({"type": [*types, "null"], **more})


_WRITTEN = PlainSerializer(as_text, when_used="json-unless-none")

Number = Annotated[Decimal | None, _reading(parse_number), _WRITTEN, _schema("string", "number")]
Whole = Annotated[int | None, _reading(_parse_whole), _schema("integer")]
Lab = Annotated[LabValue | None, _reading(_parse_lab), _WRITTEN, _schema("string", "number")]
Text = Annotated[str | None, _reading(_parse_text), _schema("string")]
Pollutant = Annotated[str | None, _reading(lambda name: canonical_name(_parse_text(name))), _schema("string")]
UnitName = Annotated[str | None, _reading(lambda unit: canonical_unit(_parse_text(unit))), _schema("string")]
Day = Annotated[date | None, _reading(_parse_day), _WRITTEN, _schema("string", format="date")]
Clock = Annotated[time | None, _reading(_parse_clock), _WRITTEN, _schema("string")]
