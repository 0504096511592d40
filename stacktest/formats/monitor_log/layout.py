"""Which column of a log holds what, and a first guess at it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from stacktest.errors import Refusal
from stacktest.formats.monitor_log.codes import FLAG_WORDS
from stacktest.formats.tables import Column, Table, match_columns, normalise_name, time_parts

SAMPLE_ROWS = 30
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
_FLAG = r"(monitor|cems?|cms|data|qa|qc)?(flags?|status|validity|valid|quality|qa)(code|flag)?"
_DATE = re.compile(
    r"\d{1,4}[-/.] ?\w{1,9}[-/.] ?\d{1,4}|\d ?[a-z]{3,9},? \d\d|[a-z]{3}\.? \d\d?\w*,? \d{4}", re.I
)
_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m", re.I)
_CLOCK_HEADING = re.compile(
    r"(start|begin|end|local|clock|op|operating)?(time|hour|hr)(beginning|ending|ofday)?|he"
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


def suggest_layout(table: Table, values: Iterable[str] | None = None) -> Layout:
    """A guess for a person to confirm. Without `values`, each remaining column of numbers is one."""
    sample = dict(zip(table.columns, zip(*table.preview(SAMPLE_ROWS), strict=True), strict=True))
    date, time = _time_columns(sample)
    states = match_columns(table.columns, STATE_HEADINGS)
    timing = [part for column in (date, time) if column for part in time_parts(table.columns, column)]
    free = [column for column in table.columns if column not in (*timing, *states.values())]
    if values is None:
        values = [
            column.heading
            for column in free
            if column.heading
            and not re.search(rf"{_FLAG}$", normalise_name(column.name))
            and any(re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", cell, re.I) for cell in sample[column])
        ]
    flags = {value: flag_column(table, table.column(value), free) for value in values}
    return Layout(
        date=date.heading,
        time=time.heading if time else None,
        values=list(flags),
        flags={value: column.heading for value, column in flags.items() if column},
        **{role: column.heading for role, column in states.items()},
    )


def suggest_time_marks(table: Table, layout: Layout) -> str:
    """ "end" if the heading says so or the first days run to 24:00; else "start"."""
    column = find_column(table, layout.time or layout.date)
    if re.search("start|begin", column.heading, re.I):  # Also "Start - End", over spans of time.
        return "start"
    if re.search(r"(?<![a-z])(end|ending|he)(?![a-z])|^end|ending$|(?-i:End)", column.heading, re.I):
        return "end"
    midnight = r"24(:?00)?(:00)?" if layout.time else r".*[ T]24:00(:00)?"
    return (
        "end" if any(re.fullmatch(midnight, text or "") for text in table.texts(column)[:3000]) else "start"
    )


def find_column(table: Table, heading: str) -> Column:
    """As `Table.column`, but the first column without a heading, where times often stand, is ""."""
    unnamed = [column for column in table.columns if not column.heading]
    return unnamed[0] if unnamed and not heading else table.column(heading)


def _time_columns(sample: Mapping[Column, Sequence[str]]) -> tuple[Column, Column | None]:
    def holding(pattern: re.Pattern[str]) -> list[Column]:
        return [column for column, cells in sample.items() if any(map(pattern.search, cells))]

    dated, clocked = holding(_DATE), holding(_CLOCK)
    named = [column for column in sample if re.search("date|stamp|day", normalise_name(column.name))]
    stamped = [column for column in clocked if len({_clock_of(cell) for cell in sample[column]}) > 1]
    # A column with both date and time outranks "Export date", but not plain "Date".
    plain = [column for column in dated if normalise_name(column.name) == "date"]
    both = [column for column in dated if column in stamped]
    date = next(iter(plain + both + [c for c in dated if c in named] + dated + named + list(sample)))
    if date in stamped:
        return date, None
    others = [column for column in sample if column != date]
    times = [column for column in others if column in clocked]
    if date not in clocked:
        times += [column for column in others if _CLOCK_HEADING.fullmatch(normalise_name(column.name))]
    return date, next(iter(times), None)


def _clock_of(cell: str) -> str:
    found = _CLOCK.search(cell)
    return cell[max(found.start() - 1, 0) : found.end() + 6] if found else ""


def flag_column(table: Table, value: Column, free: Sequence[Column]) -> Column | None:
    """The value's own, such as "THC status"; else one for the whole row."""
    own = "|".join(re.escape(normalise_name(name)) for name in (value.name, value.heading))
    names = {column: normalise_name(column.heading) for column in free if column != value}
    for column, name in names.items():
        if re.fullmatch(rf"({own})({_FLAG})|({_FLAG})({own})", name):
            return column
    for column, name in names.items():
        # A bare "Status" may be the unit's, so its words must be a monitor's.
        if re.fullmatch(_FLAG, name) and (name != "status" or _holds_flags(table, column)):
            return column
    beside = _flags_beside(table, value)
    if beside and not beside.heading:
        raise Refusal(
            f"{table.source}: column {beside.letter} holds flags such as CAL, but has no heading. "
            f'Head it "{value.name} status".'
        )
    # One such as "O2 status" is another value's.
    return beside if beside in names and not re.search(rf"{_FLAG}$", names[beside]) else None


def _flags_beside(table: Table, value: Column) -> Column | None:
    """The next column, whatever its heading, if it holds a monitor's flags and nothing else."""
    if value == table.columns[-1]:
        return None
    column = table.columns[table.columns.index(value) + 1]
    # The first rows spare a long column of numbers the whole reading.
    for rows in (table.only(range(min(len(table), SAMPLE_ROWS))), table):
        texts = rows.categories(column)
        if not all(normalise_name(text) in FLAG_WORDS for text in texts.categories):
            return None
    flagged = texts.isin([text for text in texts.categories if FLAG_WORDS[normalise_name(text)]])
    # A "C" on most rows is the unit of a temperature.
    return column if 0 < flagged.sum() <= len(table) / 2 else None


def _holds_flags(table: Table, column: Column) -> bool:
    return any(FLAG_WORDS.get(normalise_name(text)) for text in table.categories(column).categories)
