"""A logger's file, of which a run keeps the readings within its own times."""

import re
from datetime import datetime, timedelta
from decimal import Context

import numpy as np
import pandas as pd

from stacktest.calc.averaging import Flag
from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import codes
from stacktest.formats.monitor_log.flag_columns import flag_column, further_flag_columns
from stacktest.formats.monitor_log.layout import stated_time_marks, timing_columns
from stacktest.formats.monitor_log.plausibility import without_false_readings
from stacktest.formats.tables import Table

from .entries import Entry, Record
from .laboratory import plain_records
from .mapping import Mapped
from .results import ImportResult
from .target import Target

_DATED = re.compile(r"\d[-/.]\w+[-/.]\d|[A-Za-z]{3}|^\d{5}([.,]\d+)?$|\d{8}")
_DAY = np.timedelta64(1, "D")
_MEAN_DIGITS = Context(prec=10)


def logged_records(reading: ImportResult, table: Table, target: Target, mapped: Mapped) -> list[Record]:
    assert isinstance(target.sheet, RunSheet)
    if target.sheet.period is None:
        raise Refusal("Enter the run's date, start time and end time first: they pick its readings.")
    if not {"time", "value"} <= mapped.keys():
        raise Refusal(f"{table.source}: say which columns hold the time and the reading.")
    start, end = target.sheet.period
    moments, dated = reading.settled(lambda: _moments(reading, table, target, mapped, start), table.sheet)
    inside = np.flatnonzero((moments >= np.datetime64(start)) & (moments < np.datetime64(end)))
    period = f"{start:%m/%d/%Y %H:%M} to {end:%H:%M}"
    if not len(inside):
        known = moments[~np.isnat(moments)].astype("M8[m]")
        span = (
            f" The file runs from {known.min().item()} to {known.max().item()}."
            if dated and len(known)
            else ""
        )
        raise Refusal(f"{table.source}: no reading falls within the run, {period}.{span}")
    steps = np.diff(moments[inside]).astype(int)
    if not dated and (steps < 0).any() and (steps > 0).any():
        where = table.where(int(inside[np.argmax(steps < 0) + 1]), mapped["time"])
        raise Refusal(f"{where}: the clock goes back, and there is no date to tell the run's day by.")
    if undated := int(np.isnat(moments).sum()):
        reading.note(f"Rows with no date or time, which are left out: {undated:,}.")
    reading.note(f"{len(inside):,} of the file's {len(table):,} readings fall within the run, {period}.")
    within, valid = reading.settled(lambda: _valid(reading, table.only(inside), target, mapped), table.sheet)
    columns = {name: column for name, column in mapped.items() if name in ("value", "unit")}
    records = plain_records(reading, within.only(valid), target, columns)
    found = zip(moments[inside[valid]].tolist(), records, strict=True)
    readings = sorted(((at, record["value"]) for at, record in found), key=lambda pair: pair[0])
    if len(readings) > target.spec.most_rows:
        readings = _minute_means(readings, start)
        reading.note(
            f"A run keeps at most {target.spec.most_rows:,} readings, so they are stored as "
            f"{len(readings):,} one-minute averages, which count equally in the run's average."
        )
    return [
        {"time": Entry(at.time().replace(microsecond=0), "", entry.where), "value": entry}
        for at, entry in readings
    ]


def _valid(reading: ImportResult, table: Table, target: Target, mapped: Mapped) -> tuple[Table, np.ndarray]:
    """The run's rows with their words settled, and the positions of the readings that count."""
    value, notes = mapped["value"], list[str]()
    timing = timing_columns(table, (mapped.get("date"), mapped["time"]))
    own = flag_column(table, value, [each for each in table.columns if each not in mapped.values()])
    flag_columns = [own] if own else []
    flag_columns += further_flag_columns(table, value, {*mapped.values(), *timing, *flag_columns})
    table, values, flags = codes.read_values(table, value, flag_columns, notes)
    about = (target.pollutant, "" if "unit" in mapped else target.unit_of("value"))
    flags = without_false_readings(table, value, values, flags, np.full(len(table), codes.ON), about)
    for column in flag_columns:
        reading.used.add(column.letter)
        notes.append(f"Column {column.letter} ({column.heading[:40]}) was read as validity flags.")
    for note in (*notes, codes.describe_flags(value, flags)):
        reading.note(note)
    return table, np.flatnonzero(flags == Flag.VALID)


def _moments(
    reading: ImportResult, table: Table, target: Target, mapped: Mapped, start: datetime
) -> tuple[np.ndarray, bool]:
    """Each row's moment on the facility's clock, and whether the file gave its date."""
    time = mapped["time"]
    first = next(filter(None, table.only(range(min(len(table), 100))).texts(time)), "")
    dated = "date" in mapped or bool(_DATED.search(first))
    if "date" in mapped:
        moments = table.timestamps(mapped["date"], time)
    elif dated:
        moments = table.timestamps(time)
    else:
        reading.note("The file gives no dates, so its times are taken to be of the run's day.")
        moments = np.datetime64(start.date()) + np.array(table.clock_times(time), dtype="m8[us]")
    if not (timed := ~np.isnat(moments)).any():
        return moments, dated
    columns, at = [mapped[role] for role in ("date", "time") if role in mapped], int(timed.argmax())
    reading.note(f"{table.describe_time(at, columns, moments[at])}.")
    if stated_time_marks(table, time) == "end":
        marks = {"end": "The end of its interval", "start": "The start of its interval"}
        if reading.choose("time_marks", "Each row's time marks", marks, "end") == "end" and timed.sum() > 1:
            moments -= np.median(np.abs(np.diff(moments[timed])))
            reading.note("Each time marks the end of its interval, so the reading is stored at its start.")
    offsets = table.utc_offsets(time)
    if (stated := ~np.isnat(offsets)).any():
        universal = pd.DatetimeIndex(moments[stated] - offsets[stated], tz="UTC")
        moments[stated] = universal.tz_convert(target.zone).tz_localize(None).to_numpy()
        reading.note(f"Times with a UTC offset are converted to the facility's clock ({target.zone}).")
    if not dated:
        known = ~np.isnat(moments)
        moments[known] = np.datetime64(start) + (moments[known] - np.datetime64(start)) % _DAY
    return moments, dated


def _minute_means(readings: list[tuple[datetime, Entry]], start: datetime) -> list[tuple[datetime, Entry]]:
    minute = timedelta(minutes=1)
    groups: dict[tuple[int, str], list[Entry]] = {}
    for at, entry in readings:
        groups.setdefault(((at - start) // minute, entry.unit), []).append(entry)
    return [
        (
            start + count * minute,
            each[0]._replace(value=_MEAN_DIGITS.divide(sum(e.value for e in each), len(each))),
        )
        for (count, _), each in groups.items()
    ]
