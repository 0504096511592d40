"""From a table to channels."""

from dataclasses import dataclass
from datetime import UTC, timezone, tzinfo
from functools import partial

import numpy as np

from stacktest.calc.averaging import Channel, Flag, Operation
from stacktest.calc.averaging.channel import Codes, Floats, Integers
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import clock, codes
from stacktest.formats.monitor_log.flag_columns import SAMPLE_ROWS, further_flag_columns
from stacktest.formats.monitor_log.intervals import Intervals
from stacktest.formats.monitor_log.layout import STATE_HEADINGS, Layout, find_column, timing_columns
from stacktest.formats.monitor_log.plausibility import without_false_readings
from stacktest.formats.tables import (
    Choice,
    Column,
    Question,
    Table,
    describe_left_out,
    match_columns,
    normalize_unit,
)

Series = tuple[Floats, Codes]


@dataclass(frozen=True)
class MonitorLog:
    channels: dict[str, Channel]  # Under the names in the layout's `values`.
    operation: Operation
    minutes: int  # The logging interval.
    notes: list[str]  # What was left out or assumed; show these to the user.
    summary: list[str]  # Which columns were used, and how their times and units were read.


def read_log(table: Table, layout: Layout, zone: tzinfo | None = None) -> MonitorLog:
    """`zone` is the clock that the log keeps. Without one, the times are taken as they are written."""
    notes: list[str] = []
    summary: list[str] = []
    date = find_column(table, layout.date)
    table = table.timed_by(date).without_remarks(date)
    if skipped := describe_left_out(table.left_out):
        notes.append(f"Rows left out as not data: {skipped}.")
    series = _read_series(table, layout, notes, summary)
    marks = [Choice("start", "The start of its interval"), Choice("end", "The end of its interval")]
    question = Question("time_marks", f"{table.source}: what does each row's time mark?", marks)
    marks_end = question.chosen(table.answers) == "end"
    instants, fractions, zone = _instants(table, layout, zone, marks_end, series, notes, summary)

    order, exact = np.flatnonzero(instants >= 0), instants * 1000 + fractions
    order = order[np.argsort(exact[order], kind="stable")]
    distinct = np.concatenate([[True], np.diff(exact[order]) > 0])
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
        summary=summary,
    )


def _read_series(
    table: Table, layout: Layout, notes: list[str], summary: list[str]
) -> dict[tuple[str, str], Series]:
    """Under each column's role and heading. The roles other than "value" are `Operation`'s fields."""
    series: dict[tuple[str, str], Series] = {}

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
    states = series["operating", layout.operating][0] if layout.operating else np.full(len(table), codes.ON)
    for marked, _ in (each for (role, _), each in series.items() if role == "startup_shutdown"):
        states = np.where(marked > 0, codes.STARTUP_SHUTDOWN, states)
    return _read_measured(table, layout, states, notes, summary) | series


def _read_measured(
    table: Table, layout: Layout, unit_states: Floats, notes: list[str], summary: list[str]
) -> dict[tuple[str, str], Series]:
    measured = [("value", heading) for heading in layout.values]
    measured += [("clinker", layout.clinker)] if layout.clinker else []
    timing = [find_column(table, each) for each in (layout.date, layout.time) if each is not None]
    named = (*layout.values, layout.clinker, layout.operating, layout.mill, layout.startup_shutdown)
    used = {*timing_columns(table, timing), *(table.column(each) for each in named if each)}
    settled = {*used, *map(table.column, layout.ignored)}
    states = list(match_columns(table.columns, STATE_HEADINGS).values())
    chosen = {heading: table.column(flags) for heading, flags in layout.flags.items() if flags}
    series = {}
    for role, heading in measured:
        column, flag_columns = table.column(heading), [chosen[heading]] if heading in chosen else []
        if role == "value":
            flag_columns += further_flag_columns(table, column, {*settled, *chosen.values()}, states)
        _, values, flags = codes.read_values(table, column, flag_columns, notes)
        if role == "value":
            about = layout.quantities.get(heading, ("", ""))
            flags = without_false_readings(table, column, values, flags, unit_states, about)
        series[role, heading] = values, flags
        used.update(flag_columns)
        source = " and ".join(f'"{each.heading}"' for each in flag_columns)
        summary.append(
            codes.describe_flags(column, flags) + (f" Its validity is from {source}." if source else "")
        )
    if spare := [
        f'"{each.heading[:40]}"' if each.heading else each.letter
        for each in table.columns
        if each not in used
    ]:
        summary.append(f"Columns not used: {', '.join(spare[:30])}{' and more' if spare[30:] else ''}.")
    return series


def _instants(
    table: Table,
    layout: Layout,
    zone: tzinfo | None,
    marks_end: bool,
    series: dict[tuple[str, str], Series],
    notes: list[str],
    summary: list[str],
) -> tuple[Integers, Integers, tzinfo]:
    """Seconds since 1970 for each row, or -1 for one with neither time nor reading; and milliseconds more."""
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
    exact = stamps[rows].astype("M8[ms]").astype(np.int64)
    # A slow logger's 00:59:59.7 is a late or early 01:00. A fast one means it.
    is_fast = len(rows) > 1 and np.median(np.abs(np.diff(exact[:1000]))) < 45_000
    wall, fractions = (exact if is_fast else exact + 500) // 1000, np.zeros(len(table), np.int64)
    if is_fast:
        fractions[rows] = exact % 1000
    where = partial(_where, table, rows, time or date)
    if (early := wall < 86_400).any():
        raise Refusal(f"{where(int(early.argmax()))}: {clock.wall_text(wall[early][0])} is too long ago.")

    instants = np.full(len(table), -1)
    read = table.describe_time(int(rows[0]), [date, time] if time else [date], stamps[rows[0]])
    marked = f"Each marks the {'end' if marks_end else 'start'} of its interval."
    if not np.isnat(table.only(rows[:SAMPLE_ROWS]).utc_offsets(time or date)).all():
        offsets = table.utc_offsets(time or date)[rows]
        if np.isnat(offsets).any():
            raise Refusal(
                f"{where(int(np.isnat(offsets).argmax()))}: this time has no UTC offset, as others do."
            )
        instants[rows] = wall - offsets.astype(np.int64)
        summary.append(f"{read} {timezone(offsets[0].item())}. {marked}")
        return instants, fractions, zone or clock.zone_of_offsets(instants[rows], offsets.astype(np.int64))
    summary.append(f"{read}{f' {zone}' if zone else ''}. {marked}")
    if zone is None:
        zone = UTC if (np.diff(exact) > 0).all() else clock.zone_of_clock(wall)
        if zone is not UTC:
            notes.append(
                "The log repeats the hour in which US clocks go back; it was read as daylight saving time."
            )
    instants[rows] = wall if zone is UTC else clock.to_instants(wall, zone, marks_end, where, notes)
    return instants, fractions, zone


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
    unit = normalize_unit(column.unit)
    if "clinker_as" not in table.answers and (minutes == 60 or unit == "tph" or unit.endswith("/h")):
        return False
    choices = [Choice("rate", "Tons per hour"), Choice("amount", "Tons made in that row's interval")]
    prompt = f'{table.source}: what are the numbers in "{column.heading}"?'
    return Question("clinker_as", prompt, choices).chosen(table.answers) == "amount"
