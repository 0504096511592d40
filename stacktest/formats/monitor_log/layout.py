"""Which column of a log holds what, and a first guess at it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from stacktest.formats.monitor_log.flag_columns import FLAG, SAMPLE_ROWS, flag_column
from stacktest.formats.tables import Column, Table, match_columns, normalize_name, time_parts

TIME_HEADINGS = ("timestamp", "date time", "date and time", "date", "time", "hour")
STATE_HEADINGS = {
    "operating": [
        "unit operating",
        "kiln operating",
        "kiln on",
        "unit on",
        "kiln status",
        "unit status",
        "running",
    ],
    "mill": ["raw mill", "raw mill on", "mill on", "raw mill status", "mill status", "mill state"],
    "startup_shutdown": ["startup or shutdown", "su sd", "startup"],
    "clinker": ["clinker production", "clinker rate", "clinker tph"],
}
_DATE = re.compile(
    r"\d{1,4}[-/.] ?\w{1,9}[-/.] ?\d{1,4}|\d ?[a-z]{3,9},? \d\d|[a-z]{3}\.? \d\d?\w*,? \d{4}", re.I
)
_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m", re.I)
_CLOCK_HEADING = re.compile(
    r"(start|begin|end|local|clock|op|operating)?(time|hour|hr)(beginning|ending|ofday)?(hhmm(ss)?|utc|lst)?|he|hhmm(ss)?"
)


@dataclass(frozen=True)
class Layout:
    """Columns by heading; plain data, so that it can be kept for the next import."""

    date: str  # The date, or the date and time together.
    time: str | None = None
    values: Sequence[str] = ()
    flags: Mapping[str, str] = field(default_factory=dict)  # A value's validity column.
    operating: str | None = None
    mill: str | None = None
    startup_shutdown: str | None = None
    clinker: str | None = None
    quantities: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # A value's name and unit.
    ignored: Sequence[str] = ()  # Columns that a person has said do not qualify the readings.


def suggest_layout(table: Table, values: Iterable[str] | None = None) -> Layout:
    """A guess for a person to confirm. Without `values`, each remaining column of numbers is one."""
    sample = dict(zip(table.columns, zip(*table.preview(SAMPLE_ROWS), strict=True), strict=True))
    date, time = _time_columns(sample)
    states = match_columns(table.columns, STATE_HEADINGS)
    timing = timing_columns(table, (date, time))
    free = [column for column in table.columns if column not in (*timing, *states.values())]
    if values is None:
        values = [
            column.heading
            for column in free
            if column.heading
            and not re.search(rf"{FLAG}$", normalize_name(column.name))
            and any(re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", cell, re.I) for cell in sample[column])
        ]
    flags = {value: flag_column(table, table.column(value), free) for value in values}
    roles: dict[str, Any] = {role: column.heading for role, column in states.items()}
    return Layout(
        date=date.heading,
        time=time.heading if time else None,
        values=list(flags),
        flags={value: column.heading for value, column in flags.items() if column},
        **roles,
    )


def stated_time_marks(table: Table, column: Column) -> str:
    """ "start" or "end" if the time's heading, a title or the logger's format says so."""
    if re.search("start|begin", column.heading, re.I):  # Also "Start - End", over spans of time.
        return "start"
    if re.search(r"(?<![a-z])(end|ending|he)(?![a-z])|^end|ending$|(?-i:End)", column.heading, re.I):
        return "end"
    titles = " ".join(each.text for each in table.left_out if each.reason == "title")
    ending = r"^TO(A5|ACI1)\b|(hour|interval|period)[ -]ending|end of (each |the )?interval"
    return "end" if re.search(ending, titles, re.I) else ""


def suggest_time_marks(table: Table, layout: Layout) -> str:
    """As the file states; else "end" if the first days run to 24:00; else "start"."""
    column = find_column(table, layout.time or layout.date)
    if stated := stated_time_marks(table, column):
        return stated
    midnight = r"24(:?00)?(:00)?" if layout.time else r".*[ T]24:00(:00)?"
    first = table.only(range(min(len(table), 3000))).texts(column)
    return "end" if any(re.fullmatch(midnight, text or "") for text in first) else "start"


def timing_columns(table: Table, columns: Iterable[Column | None]) -> list[Column]:
    return [part for column in columns if column for part in time_parts(table.columns, column)]


def find_column(table: Table, heading: str) -> Column:
    """As `Table.column`, but the first column without a heading, where times often stand, is ""."""
    unnamed = [column for column in table.columns if not column.heading]
    return unnamed[0] if unnamed and not heading else table.column(heading)


def _time_columns(sample: Mapping[Column, Sequence[str]]) -> tuple[Column, Column | None]:
    def holding(pattern: re.Pattern[str]) -> list[Column]:
        return [column for column, cells in sample.items() if any(map(pattern.search, cells))]

    dated, clocked = holding(_DATE), holding(_CLOCK)
    named = [
        column for column in sample if re.search("date|stamp|day|epoch|unix", normalize_name(column.name))
    ]
    named += [column for column in sample if normalize_name(column.name) == "time"]
    stamped = [column for column in clocked if len({_clock_of(cell) for cell in sample[column]}) > 1]
    # A column with both date and time outranks "Export date", but not plain "Date".
    plain = [column for column in dated if normalize_name(column.name) == "date"]
    both = [column for column in dated if column in stamped]
    date = next(iter(plain + both + [c for c in dated if c in named] + dated + named + list(sample)))
    if date in stamped:
        return date, None
    others = [column for column in sample if column != date]
    times = [column for column in others if column in clocked]
    if date not in clocked:
        times += [column for column in others if _CLOCK_HEADING.fullmatch(normalize_name(column.name))]
    return date, next(iter(times), None)


def _clock_of(cell: str) -> str:
    found = _CLOCK.search(cell)
    return cell[max(found.start() - 1, 0) : found.end() + 6] if found else ""
