"""Dates and clock times, a column at once.

Cells that differ only in their digits share a layout. Each layout is parsed once, and the digits of
all its cells are then picked out by position, so a long log costs little more than a short one.
"""

import calendar
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .grid import cell_text, quoted
from .numbers import BadCell, is_missing

DAY = 86_400
_MONTHS = {
    calendar.month_name[number].lower()[:length]: number for number in range(1, 13) for length in (3, 4, 9)
}
_ZONE_HOURS = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "edt": -4,
    "est": -5,
    "cdt": -5,
    "cst": -6,
    "mdt": -6,
    "mst": -7,
    "pdt": -7,
    "pst": -8,
    "akdt": -8,
    "akst": -9,
    "hst": -10,
}
_CLOCK = (
    r"(?P<hour>00?)(?::(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,6})0*)?)?|(?= ?[ap]))"
    r" *(?:(?P<half>[ap])\.?(?:m\.?)?)?"
    rf" ?(?P<zone>{'|'.join(_ZONE_HOURS)})?(?:(?P<sign>[+-])(?P<zone_hour>00)(?::?(?P<zone_minute>00))?)?"
)
_COMPACT_CLOCK = r"(?P<hour>00)(?P<minute>00)(?P<second>00)?(?P<zone>z)?"
_SPAN = r"(?P<hour>00?):(?P<minute>00) ?(?:-|to) ?00?:00"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DATES = (
    r"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<first>00?)[-/.] ?(?P<next>00?)[-/.] ?(?P<year>0000|00)",
    r"(?P<day>00?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<name>[a-z]{3,9})\.?,?[-/ ]?(?P<year>0000|00)",
    r"(?P<name>[a-z]{3,9})\.?[-/ ](?P<day>00?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?P<year>0000|00)",
    r"(?P<year>0000)[-/ ](?P<name>[a-z]{3,9})[-/ ](?P<day>00?)",
)
# The commonest come first, and only those that are tried get compiled.
_LAYOUTS = (
    *(rf"{_WEEKDAY}{date}(?:(?:,? +| - |[t_:]){_CLOCK})?" for date in _DATES),
    _CLOCK,
    _SPAN,
    *(rf"{date} +{_SPAN}" for date in _DATES),
    *(rf"{date}[ t_]{_COMPACT_CLOCK}" for date in _DATES),
    _DATES[1] + _COMPACT_CLOCK,
    *(rf"{_CLOCK},? +{date}" for date in _DATES),
    rf"{_WEEKDAY}(?P<name>[a-z]{{3}}) +(?P<day>00?) {_CLOCK} (?P<year>0000)",
)
_NUMBER = re.compile(r"0+(?:[.,]0+(?:e-00)?)?")
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_LONGEST = 48
_SERIAL_OF_1970 = 25_569
_DAYS_1900_TO_1904 = 1_462
# 1954 to 2119. A number outside it is no date of a test.
_SERIAL_RANGE = (20_000, 80_000)
# 2001 to 2033. Ten digits above it are a date and hour, such as 2025031408.
_UNIX_RANGE = (1e9, 2e9)
_FIELDS = ("year", "month", "day", "first", "next", "seconds", "offset", "number")


class BadTime(BadCell):
    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True)
class Moments:
    """Days since 1970 and seconds since midnight; NaN where a cell has none."""

    days: np.ndarray
    seconds: np.ndarray


class TimeColumn:
    def __init__(self, cells: np.ndarray) -> None:
        self._cells = cells
        self._fields = {name: np.full(len(cells), np.nan) for name in _FIELDS}
        self._unread = np.zeros(len(cells), dtype=bool)
        self._whole_digits: set[int] = set()  # how many its bare numbers have
        codes = _characters(cells)
        layouts = np.frombuffer(codes.tobytes().translate(_DIGITS_TO_ZERO), np.uint8).reshape(codes.shape)
        for rows in _equal_rows(layouts):
            layout = layouts[rows[0]].tobytes().rstrip(b"\0").decode().lower()
            if not is_missing(layout):
                self._read_layout(layout, rows, codes[rows])
        if self._holds_spans():
            self._fields["offset"][:] = np.nan

    def _holds_spans(self) -> bool:
        """08:00-09:00 looks like a time with a UTC offset, but an offset does not move with the clock."""
        offsets = self._fields["offset"]
        stated = ~np.isnan(offsets)
        distinct = pd.unique(offsets[stated])
        if len(distinct) < 2 or (distinct > 0).any():
            return False
        lengths = (-offsets[stated] - self._fields["seconds"][stated]) % DAY
        return len(distinct) > 3 or bool((lengths == lengths[0]).all())

    def _read_layout(self, layout: str, rows: np.ndarray, codes: np.ndarray) -> None:
        fields = self._fields
        match = _match(layout)
        if match is None:
            if _NUMBER.fullmatch(layout):
                points = np.where(codes == ord(","), np.uint8(ord(".")), codes)
                fields["number"][rows] = points.view(f"S{codes.shape[1]}").ravel().astype(float)
                self._whole_digits.add(len(re.split("[.,]", layout)[0]))
                self._read_unix_times(rows)
            else:
                self._unread[rows] = True
            return
        parts = {name: text for name, text in match.groupdict().items() if text}

        def digits(name: str) -> np.ndarray:
            total = np.zeros(len(rows), dtype=np.int32)
            for position in range(*match.span(name)) if name in parts else ():
                total = total * 10 + codes[:, position] - ord("0")
            return total

        for name in parts.keys() & fields.keys():
            fields[name][rows] = digits(name)
        if parts.get("year") == "00":
            fields["year"][rows] += np.where(digits("year") < 69, 2000, 1900)
        if "name" in parts:
            fields["month"][rows] = _MONTHS.get(parts["name"], 0)
        if "hour" in parts:
            hour, minute, second = digits("hour"), digits("minute"), digits("second")
            bad = (minute > 59) | (second > 59)
            if "half" in parts:
                bad |= hour > 12
                hour = hour % 12 + (12 if parts["half"] == "p" else 0)
            fraction = digits("fraction") / 10 ** len(parts.get("fraction", ""))
            seconds = hour * 3600 + minute * 60 + second + fraction
            fields["seconds"][rows] = seconds
            self._unread[rows] = bad | (seconds > DAY)
        if "sign" in parts:
            offset = digits("zone_hour") * 3600 + digits("zone_minute") * 60
            fields["offset"][rows] = -offset if parts["sign"] == "-" else offset
        elif "zone" in parts:
            fields["offset"][rows] = _ZONE_HOURS[parts["zone"]] * 3600

    def _read_unix_times(self, rows: np.ndarray) -> None:
        """Seconds or milliseconds since 1970, which are in UTC."""
        fields = self._fields
        for per_second in (1, 1000):
            elapsed = fields["number"][rows] / per_second
            fits = (elapsed >= _UNIX_RANGE[0]) & (elapsed < _UNIX_RANGE[1])
            at, moments = rows[fits], pd.DatetimeIndex(elapsed[fits].astype("M8[s]"))
            for name in ("year", "month", "day"):
                fields[name][at] = getattr(moments, name)
            fields["seconds"][at], fields["offset"][at], fields["number"][at] = elapsed[fits] % DAY, 0, np.nan

    def _is_hhmmss(self) -> bool:
        """Five digits may also be Excel's dates, which have fractions or go up by a day."""
        if 6 in self._whole_digits or 5 not in self._whole_digits:
            return 6 in self._whole_digits
        numbers = np.unique(self._fields["number"][~np.isnan(self._fields["number"])])
        return not (numbers % 1).any() and bool((np.diff(numbers) > 1).any() or numbers[0] % 100 == 0)

    def _refuse(self, bad: np.ndarray, what: str) -> None:
        if bad.any():
            position = int(bad.argmax())
            raise BadTime(position, f"{quoted(self._cells[position])} is not {what}.")

    @property
    def offsets(self) -> np.ndarray:
        """Seconds ahead of UTC."""
        self._refuse(self._unread, "a valid date or time")
        return self._fields["offset"]

    def orders_shown(self) -> set[str]:
        first, following = self._fields["first"], self._fields["next"]
        shown = {
            "day-first": (first > 12) & (first <= 31) & (following <= 12),
            "month-first": (following > 12) & (following <= 31) & (first <= 12),
        }
        return {order for order, proof in shown.items() if proof.any()}

    def dates(self, date_order: Callable[[int, int, int], str], from_1904: bool) -> Moments:
        """`date_order(position, first, next)` is called only if the column can be read both ways."""
        fields = self._fields
        what = "a date such as 2025-03-14 or 3/14/2025"
        self._refuse(self._unread, "a valid date or time")
        first, following = fields["first"], fields["next"]
        shown = self.orders_shown()
        if len(shown) > 1:
            day_first, month_first = (first > 12) & (following <= 12), (following > 12) & (first <= 12)
            fewer, more = sorted((day_first, month_first), key=np.count_nonzero)
            self._refuse(fewer, f"in the same order of day and month as {quoted(self._cells[more.argmax()])}")
        either = (
            (first != following) & (np.minimum(first, following) > 0) & (np.maximum(first, following) <= 12)
        )
        if not shown and either.any():
            position = int(either.argmax())
            shown = {date_order(position, int(first[position]), int(following[position]))}
        day, month = (first, following) if "day-first" in shown else (following, first)
        day, month = np.fmax(day, fields["day"]), np.fmax(month, fields["month"])
        written = ~np.isnan(fields["year"])
        months = np.nan_to_num((fields["year"] - 1970) * 12 + month - 1).astype(np.int64)
        # The calendar is worked out for each month once, not for each row.
        codes, distinct = pd.factorize(months)
        start, end = ((distinct + step).astype("M8[M]").astype("M8[D]").astype(np.int64) for step in (0, 1))
        days = start[codes] + day - 1
        valid = (month >= 1) & (month <= 12) & (day >= 1) & (days < end[codes])
        self._refuse(written & ~(valid & (fields["year"] >= 1900) & (fields["year"] < 2200)), what)
        self._refuse(~written & ~np.isnan(fields["seconds"]), what)
        serial = fields["number"] + (_DAYS_1900_TO_1904 if from_1904 else 0)
        self._refuse((serial < _SERIAL_RANGE[0]) | (serial > _SERIAL_RANGE[1]), what)
        elapsed = np.round((serial - _SERIAL_OF_1970) * DAY)
        whole = np.floor(elapsed / DAY)
        seconds = np.where(written, fields["seconds"], elapsed - whole * DAY)
        return Moments(np.where(written, days, whole), seconds)

    def clock(self) -> np.ndarray:
        """Seconds since midnight. A bare number is Excel's fraction of a day, 083000, 0830 or an hour."""
        fields = self._fields
        what = "a time such as 14:05 or 2:05 PM"
        self._refuse(self._unread, what)
        number = fields["number"]
        if self._is_hhmmss():
            self._refuse((number % 100 >= 60) | (number // 100 % 100 > 59) | (number > 240_000), what)
            counted = number // 10_000 * 3600 + number // 100 % 100 * 60 + number % 100
        elif (number % 1 > 0).any() or (number > _SERIAL_RANGE[0]).any():
            self._refuse((number > 1) & (number < _SERIAL_RANGE[0]) | (number > _SERIAL_RANGE[1]), what)
            counted = np.round(np.where(number > 1, number % 1, number) * DAY)
        elif self._whole_digits & {3, 4}:
            self._refuse((number % 100 > 59) | (number > 2400), what)
            counted = number // 100 * 3600 + number % 100 * 60
        else:
            self._refuse(number > 24, what)
            counted = number * 3600
        seconds = np.fmax(counted, fields["seconds"])
        dated = ~np.isnan(fields["year"])
        if np.isnan(seconds).all():
            self._refuse(dated, what)
        # A workbook gives a date and time at midnight as the date alone.
        seconds[dated & np.isnan(seconds)] = 0
        return seconds


def _match(layout: str) -> re.Match[str] | None:
    if "0" not in layout or (_NUMBER.fullmatch(layout) and len(layout) not in (8, 12, 14)):
        return None
    # Exports write '… or ="…" to keep a spreadsheet from changing the cell.
    matches = (re.fullmatch(f"""(?:'|=")?{pattern}"?""", layout) for pattern in _LAYOUTS)
    return next(filter(None, matches), None)


def carried_down(days: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Each missing day is that of the row above, if the clock has only gone forward since."""
    follows = np.isnan(days) & (np.diff(seconds, prepend=np.nan) > 0)
    return days[np.maximum.accumulate(np.where(follows, 0, np.arange(len(days))))] if follows.any() else days


def date_in_words(day: int, month: int) -> str:
    return f"{day} {calendar.month_name[month]}"


def _characters(cells: np.ndarray) -> np.ndarray:
    """A row of ASCII codes for each cell. A cell too long to be a time is cut, and fits no layout."""
    if cells.dtype.kind != "S":
        texts = (" ".join(cell_text(cell).replace("—", "-").replace("–", "-").split()) for cell in cells)
        cells = np.array([text[:_LONGEST].encode("ascii", "replace") for text in texts], dtype="S")
    size = -(-cells.itemsize // 8) * 8
    codes = cells.astype(f"S{size}", copy=False).view(np.uint8).reshape(len(cells), size)
    words = codes.view(np.uint64)
    used = max((index + 1 for index in range(words.shape[1]) if words[:, index].any()), default=1)
    return np.ascontiguousarray(codes[:, : used * 8])


def _equal_rows(matrix: np.ndarray) -> list[np.ndarray]:
    """The positions of the rows, in groups that are equal."""
    groups = np.zeros(len(matrix), dtype=np.int64)
    for word in matrix.view(np.uint64).T:
        if (word != word[:1]).any():
            codes, distinct = pd.factorize(word)
            groups = pd.factorize(groups * len(distinct) + codes)[0]
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1) if len(order) else []
