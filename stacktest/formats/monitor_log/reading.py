"""From a table to channels."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from functools import partial

import numpy as np

from stacktest.calc.averaging import Channel, Flag, Operation
from stacktest.calc.averaging.channel import Codes, Floats, Integers
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import clock, codes
from stacktest.formats.monitor_log.intervals import Intervals
from stacktest.formats.monitor_log.layout import SAMPLE_ROWS, Layout, find_column
from stacktest.formats.tables import Choice, Column, Question, Table, normalise_unit

Series = tuple[Floats, Codes]


@dataclass(frozen=True)
class MonitorLog:
    channels: dict[str, Channel]  # Under the names in the layout's `values`.
    operation: Operation
    minutes: int  # The logging interval.
    notes: list[str]  # What was left out or assumed; show these to the user.


def read_log(table: Table, layout: Layout, zone: tzinfo | None = None) -> MonitorLog:
    """`zone` is the clock that the log keeps. Without one, the times are taken as they are written."""
    notes: list[str] = []
    table = table.timed_by(find_column(table, layout.date))
    if skipped := [each for each in table.left_out if each.reason != "blank"]:
        named = ", ".join(f"{each.row} ({each.reason})" for each in skipped[:5])
        notes.append(
            f"Rows left out as not data: {named}" + (f"; {len(skipped):,} in all." if skipped[5:] else ".")
        )
    series = _read_series(table, layout, notes)
    marks = [Choice("start", "The start of its interval"), Choice("end", "The end of its interval")]
    question = Question("time_marks", f"{table.source}: what does each row's time mark?", marks)
    marks_end = question.chosen(table.answers) == "end"
    instants, zone = _instants(table, layout, zone, marks_end, series, notes)

    order = np.flatnonzero(instants >= 0)
    order = order[np.argsort(instants[order], kind="stable")]
    distinct = np.concatenate([[True], np.diff(instants[order]) > 0])
    intervals = Intervals(instants[order[distinct]], marks_end, table.answers)
    if repeats := int((~distinct).sum()):
        notes.append(f"Rows that repeat another row's time were counted once: {repeats:,}.")
    if intervals.shared_minutes:
        notes.append("Readings within the same minute were averaged into one-minute values.")
    if intervals.extra_readings:
        notes.append(
            f"The log was read as {intervals.minutes}-minute data. Readings that share an interval with "
            f"another: {intervals.extra_readings:,}. All were kept."
        )

    channels = {}
    for (role, heading), (values, flags) in series.items():
        rows = _one_row_each(table, heading, (values, flags), order, distinct) if repeats else order
        amounts = role == "clinker" and _clinker_is_amount(table, table.column(heading), intervals.minutes)
        channels[role, heading] = intervals.channel(values[rows], flags[rows], amounts=amounts)
    return MonitorLog(
        channels={heading: channel for (role, heading), channel in channels.items() if role == "value"},
        operation=Operation(zone, **{role: c for (role, _), c in channels.items() if role != "value"}),
        minutes=intervals.minutes,
        notes=notes,
    )


def _read_series(table: Table, layout: Layout, notes: list[str]) -> dict[tuple[str, str], Series]:
    """Under each column's role and heading. The roles other than "value" are `Operation`'s fields."""
    series = {}
    measured = [("value", heading) for heading in layout.values]
    for role, heading in measured + ([("clinker", layout.clinker)] if layout.clinker else []):
        flag_column = table.column(layout.flags[heading]) if layout.flags.get(heading) else None
        values, flags, stand_ins = codes.read_values(table, table.column(heading), flag_column)
        series[role, heading] = values, flags
        if stand_ins:
            notes.append(f'Values such as -999 in "{heading}" were taken as no reading: {stand_ins:,}.')

    def add(role: str, heading: str, states: Floats) -> None:
        series[role, heading] = states, np.isnan(states).astype(np.uint8) * np.uint8(Flag.MISSING)

    startup = np.zeros(len(table))
    if layout.operating:
        states = codes.read_operating(table, table.column(layout.operating))
        add("operating", layout.operating, np.minimum(states, codes.ON))
        startup = (states == codes.STARTUP_SHUTDOWN).astype(float)
    if layout.startup_shutdown:
        stated = codes.read_startup(table, table.column(layout.startup_shutdown))
        add("startup_shutdown", layout.startup_shutdown, np.maximum(startup, stated))
    elif layout.operating and startup.any():
        add("startup_shutdown", layout.operating, startup)
    if layout.mill:
        add("mill", layout.mill, codes.read_mill(table, table.column(layout.mill)))
    return series


def _instants(
    table: Table,
    layout: Layout,
    zone: tzinfo | None,
    marks_end: bool,
    series: dict[tuple[str, str], Series],
    notes: list[str],
) -> tuple[Integers, tzinfo]:
    """Seconds since 1970 for each row, or -1 for a row with neither a time nor a reading."""
    date = find_column(table, layout.date)
    time = None if layout.time is None else find_column(table, layout.time)
    stamps = table.timestamps(date, time)
    blank = np.isnat(stamps)
    readings = np.any([~np.isnan(v) for (role, _), (v, _) in series.items() if role == "value"], axis=0)
    if (lost := blank & (readings | blank.all())).any():
        position = int(lost.argmax())
        lacking = time if time and not table.only([position]).texts(time)[0] else date
        raise Refusal(f"{table.where(position, lacking)}: the date or time is missing.")
    rows = np.flatnonzero(~blank)
    wall = (stamps[rows].astype("M8[ms]").astype(np.int64) + 500) // 1000
    where = partial(_where, table, rows, time or date)
    if (early := wall < 86_400).any():
        raise Refusal(f"{where(int(early.argmax()))}: {clock.wall_text(wall[early][0])} is too long ago.")

    instants = np.full(len(table), -1)
    if not np.isnat(table.only(rows[:SAMPLE_ROWS]).utc_offsets(time or date)).all():
        offsets = table.utc_offsets(time or date)[rows]
        if np.isnat(offsets).any():
            raise Refusal(
                f"{where(int(np.isnat(offsets).argmax()))}: this time lacks the UTC offset that others have."
            )
        instants[rows] = wall - offsets.astype(np.int64)
        return instants, zone or clock.zone_of_offsets(instants[rows], offsets.astype(np.int64))
    if zone is None:
        zone = UTC if (np.diff(wall) > 0).all() else clock.zone_of_clock(wall)
        if zone is not UTC:
            notes.append(
                "The log repeats the hour in which US clocks go back; it was read as daylight saving time."
            )
    instants[rows] = wall if zone is UTC else clock.to_instants(wall, zone, marks_end, where, notes)
    return instants, zone


def _where(table: Table, rows: Integers, column: Column, position: int) -> str:
    return table.where(int(rows[position]), column)


def _one_row_each(
    table: Table, heading: str, series: Series, order: Integers, distinct: np.ndarray
) -> Integers:
    """The row that speaks for each instant. A blank gives way; rows that disagree are asked about."""
    values, flags = series
    instant = np.cumsum(distinct) - 1
    filled = flags[order] != Flag.MISSING
    rows, instant = order[filled], instant[filled]
    again = instant[1:] == instant[:-1]
    one, other = rows[:-1], rows[1:]
    equal = (values[one] == values[other]) | (np.isnan(values[one]) & np.isnan(values[other]))
    differ = again & ~(equal & (flags[one] == flags[other]))
    keep = np.ones(len(rows), bool)
    keep[1:] = ~again
    if differ.any():
        first, second = int(one[differ][0]), int(other[differ][0])
        texts = table.texts(heading)
        shown = [
            f"{texts[row] or 'blank'} ({Flag(flags[row]).label})".removesuffix(" (valid)")
            for row in (first, second)
        ]
        prompt = (
            f"{table.where(second, heading)}: this row has the same time as row {table.row_numbers[first]}, "
            f"but {shown[1]} in place of {shown[0]}. Duplicate rows that disagree: {int(differ.sum()):,}. "
            "Which should count?"
        )
        choices = [Choice("first", "The first in the file"), Choice("last", "The last in the file")]
        if Question("duplicates", prompt, choices).chosen(table.answers) == "last":
            keep = np.append(~again, True)
    chosen = order[distinct]
    chosen[instant[keep]] = rows[keep]
    return chosen


def _clinker_is_amount(table: Table, column: Column, minutes: int) -> bool:
    unit = normalise_unit(column.unit)
    if "clinker_as" not in table.answers and (minutes == 60 or unit == "tph" or unit.endswith("/h")):
        return False
    choices = [Choice("rate", "Tons per hour"), Choice("amount", "Tons made in that row's interval")]
    prompt = f'{table.source}: what are the numbers in "{column.heading}"?'
    return Question("clinker_as", prompt, choices).chosen(table.answers) == "amount"
