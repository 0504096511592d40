"""Method 9's readings, in which a gap breaks a six-minute set and so must be kept."""

from datetime import timedelta
from itertools import pairwise

from stacktest.errors import Refusal
from stacktest.formats.tables import Table

from .entries import Record, read_column
from .mapping import Mapped
from .results import ImportResult, Rows
from .target import Target

_STEP = timedelta(seconds=15)


def with_gaps(reading: ImportResult, table: Table, rows: Rows) -> Rows:
    """A blank row in a grid is a minute not read, unless the minutes run on across it."""
    blank = {each.row for each in table.left_out if each.reason == "blank"}
    kept = rows[:1]
    for (above, before), (number, row) in pairwise(zip(table.row_numbers, rows, strict=True)):
        gaps = len(blank.intersection(range(above, number)))
        if "minute" in before and "minute" in row and int(row["minute"]) == int(before["minute"]) + 1:
            gaps = 0
        if gaps:
            reading.note(f"The blank above row {number} is kept as a gap in the readings.")
        kept += [*({} for _ in range(gaps)), row]
    return kept


def listed_records(reading: ImportResult, table: Table, target: Target, mapped: Mapped) -> list[Record]:
    """A list with a time for each reading, laid out by the minute from its first reading."""
    if "time" not in mapped:
        raise Refusal(f"{table.source}: say which column holds the time of each reading.")
    entries = read_column(reading, table, mapped["opacity"], target.columns["at_0"])
    records: list[Record] = []
    first, last = None, -1
    for position, (time, entry) in enumerate(zip(table.clock_times(mapped["time"]), entries, strict=True)):
        if entry is None:
            continue
        if time is None:
            raise Refusal(f"{table.where(position, mapped['time'])}: this reading has no time.")
        first = time if first is None else first
        step, rest = divmod((time - first) % timedelta(days=1), _STEP)
        minute, quarter = divmod(step, 4)
        if rest or step <= last or minute >= target.spec.most_rows:
            where = table.where(position, mapped["time"])
            raise Refusal(f"{where}: readings must be in order, and a multiple of 15 seconds apart.")
        records += [{} for _ in range(minute + 1 - len(records))]
        records[minute][f"at_{15 * quarter}"], last = entry, step
    return records
