"""A day's file from a data logger or a plant's monitor: every column of readings, and each one's row."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from stacktest.calc.analyzer_day.series import DAY, Series, clock_text
from stacktest.calc.averaging import Flag
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import codes
from stacktest.formats.monitor_log.flag_columns import further_flag_columns
from stacktest.formats.monitor_log.layout import (
    TIME_HEADINGS,
    find_column,
    stated_time_marks,
    suggest_layout,
    timing_columns,
)
from stacktest.formats.monitor_log.plausibility import without_false_readings
from stacktest.formats.tables import Column, Question, Table, read_table
from stacktest.formats.tables.questions import Answers

MOST_CHANNELS = 60


@dataclass(frozen=True, eq=False)
class Log:
    times: np.ndarray
    rows: np.ndarray  # as a spreadsheet numbers them
    files: np.ndarray  # the name of each row's file
    columns: dict[str, Column]  # by heading
    channels: dict[str, Series]
    notes: list[str]

    def rows_text(self, positions: np.ndarray) -> str:
        parts = []
        for name in dict.fromkeys(self.files[positions]):
            rows = self.rows[positions[self.files[positions] == name]]
            parts.append(f"{name}, rows {rows.min():,} to {rows.max():,}")
        return "; ".join(parts)


def read_log(content: bytes, name: str, answers: Answers, zone: str) -> Log:
    table = read_table(content, name, expected=TIME_HEADINGS, answers=answers)
    layout = suggest_layout(table)
    timing = [find_column(table, heading) for heading in (layout.date, layout.time) if heading is not None]
    table = table.timed_by(timing[0]).without_remarks(timing[0])
    if not 0 < len(layout.values) <= MOST_CHANNELS:
        raise Refusal(f"{table.source}: a log needs its times, and 1 to {MOST_CHANNELS} columns of readings.")
    notes: list[str] = []
    times = _times(table, timing, zone, notes)
    order = _in_order(table, timing[-1], times)
    times, columns = times[order], {heading: table.column(heading) for heading in layout.values}
    own_flags = {heading: table.column(flags) for heading, flags in layout.flags.items()}
    channels = {}
    for heading, column in columns.items():
        flag_columns = [own_flags[heading]] if heading in own_flags else []
        taken = {column, *timing_columns(table, timing), *own_flags.values()}
        flag_columns += further_flag_columns(table, column, taken)
        settled, values, flags = codes.read_values(table, column, flag_columns, notes)
        # Calibration gases make far values as ordinary as a startup does.
        states = np.full(len(table), codes.STARTUP_SHUTDOWN)
        flags = without_false_readings(settled, column, values, flags, states, ("", ""))
        values = np.where(np.isin(flags, (Flag.VALID, Flag.CALIBRATION)), values, np.nan)
        channels[heading] = Series(times, values[order], flags[order] == Flag.CALIBRATION)
        if flags.any():
            notes.append(codes.describe_flags(column, flags))
    files = np.full(len(times), name, dtype=object)
    return Log(times, np.array(table.row_numbers)[order], files, columns, channels, notes)


def _times(table: Table, timing: Sequence[Column], zone: str, notes: list[str]) -> np.ndarray:
    first = next(filter(None, table.only(range(min(len(table), 100))).texts(timing[0])), "")
    if len(timing) == 1 and first[1:3].count(":") and len(first) <= len("12:00:00.000 PM"):
        seconds = np.array(table.clock_times(timing[0]), dtype="m8[us]")
        moments = np.datetime64(_asked_day(table)) + seconds
        past_midnight = np.diff(seconds, prepend=seconds[0]) < np.timedelta64(-DAY // 2, "s")
        moments += np.cumsum(past_midnight).astype("m8[D]")
    else:
        moments = table.timestamps(*timing)
    if (untimed := np.isnat(moments)).any():
        raise Refusal(f"{table.where(int(untimed.argmax()), timing[-1])}: this row has no date or time.")
    notes.append(f"{table.describe_time(0, timing, moments[0])}.")
    offsets = table.utc_offsets(timing[-1])
    if (stated := ~np.isnat(offsets)).any():
        universal = pd.DatetimeIndex(moments[stated] - offsets[stated], tz="UTC")
        moments[stated] = universal.tz_convert(zone).tz_localize(None).to_numpy()
        notes.append(f"Times with a UTC offset are converted to the facility's clock ({zone}).")
    times = moments.astype("M8[us]").astype(np.int64) / 1e6
    if stated_time_marks(table, timing[-1]) == "end" and len(times) > 1:
        times -= np.median(np.abs(np.diff(times)))
        notes.append("Each time marks the end of its interval, so the reading is placed at its start.")
    return times


def _asked_day(table: Table) -> date:
    try:
        day = date.fromisoformat(table.answers.get("day", ""))
    except ValueError:
        day = date.min
    if not 1970 < day.year <= 2200:
        raise Question("day", f"{table.source} has times and no dates. On which day does it begin?")
    return day


def _in_order(table: Table, column: Column, times: np.ndarray) -> slice:
    steps = np.diff(times)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    if (back := steps > 0 if newest_first else steps < 0).any():
        at = int(back.argmax())
        raise Refusal(
            f"{table.where(at + 1, column)}: the clock changes from {clock_text(times[at])} to "
            f"{clock_text(times[at + 1])}, so the rows are not in order. "
            "Put the file on one clock, and upload it again."
        )
    return slice(None, None, -1 if newest_first else 1)


def joined(old: Log, new: Log) -> Log:
    """With a file that has grown, or that goes on from it. Readings that both hold must agree."""
    name = new.files[0]
    if missing := [heading for heading in old.channels if heading not in new.channels]:
        raise Refusal(f'{name} has no column "{missing[0]}", so it does not continue {old.files[-1]}.')
    earlier, later = old.times < new.times[0], old.times > new.times[-1]
    shared = np.flatnonzero(~earlier & ~later)
    if len(shared) and not later.any():
        shared = shared[:-1]  # The logger may have been writing its last row.
    at = np.searchsorted(new.times, old.times[shared])
    at = np.minimum(at + shared - np.searchsorted(old.times, old.times[shared]), len(new.times) - 1)
    for heading, series in old.channels.items():
        was, now = series.values[shared], new.channels[heading].values[at]
        same = (old.times[shared] == new.times[at]) & ((was == now) | (np.isnan(was) & np.isnan(now)))
        if not same.all():
            raise Refusal(
                f'{name}, row {new.rows[at[same.argmin()]]:,}: "{heading}" differs from the earlier file. '
                "To use this file instead, remove that one first."
            )

    def around(before: np.ndarray, middle: np.ndarray) -> np.ndarray:
        return np.concatenate([before[earlier], middle, before[later]])

    times, channels = around(old.times, new.times), {}
    blank = Series(old.times, np.full(len(old.times), np.nan), np.zeros(len(old.times), bool))
    for heading, series in new.channels.items():
        kept = old.channels.get(heading, blank)
        channels[heading] = Series(
            times, around(kept.values, series.values), around(kept.calibrating, series.calibrating)
        )
    return Log(
        times, around(old.rows, new.rows), around(old.files, new.files), new.columns, channels, new.notes
    )
