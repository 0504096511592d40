"""A traverse as field sheets keep it: the port in a column of its own, and a clock that runs on."""

from itertools import pairwise

from stacktest.formats.tables import Table

from .entries import Record
from .mapping import Mapped
from .results import ImportResult

_FEWEST_STEPS = 3


def with_ports(table: Table, mapped: Mapped, records: list[Record]) -> None:
    """Point 1 of port A becomes A1. A port that is written once holds for the rows below it."""
    port = ""
    for typed, record in zip(table.texts(mapped["port"]), records, strict=True):
        port = typed or port
        if port and (point := record.get("point")) and point.value[0].isdigit():
            joint = "-" if port[-1].isdigit() else ""
            record["point"] = point._replace(value=f"{port}{joint}{point.value}")


def with_minutes_at_each_point(reading: ImportResult, records: list[Record]) -> None:
    """Times that keep rising may be the time elapsed, whose sum would be many times the run's length."""
    timed = [record for record in records if "minutes" in record]
    times = [record["minutes"].value for record in timed]
    steps = [later - earlier for earlier, later in pairwise(times)]
    rising = sum(step > 0 for step in steps)
    if not rising or (times[0] and rising < max(_FEWEST_STEPS, len(steps) * 2 / 3)):
        return
    label = f"The times run {', '.join(f'{time:f}' for time in times[:4])}… What are they?"
    choices = {
        "start": "Time elapsed at the start of each point",
        "end": "Time elapsed at the end of each point",
        "each": "Time spent at each point",
    }
    meaning = reading.require("elapsed", label, choices)
    if meaning == "each":
        return
    if meaning == "start":
        spent = [*steps, 0]
    else:  # A clock that goes back has started again, at the next port.
        spent = [times[0], *(time if step < 0 else step for time, step in zip(times[1:], steps, strict=True))]
    for record, minutes in zip(timed, spent, strict=True):
        entry = record.pop("minutes")
        if minutes > 0:
            record["minutes"] = entry._replace(value=minutes)
        elif record.keys() - {"point", "meter"}:
            reading.note(f"{entry.where}: the file does not show how long this point lasted. Enter it.")
    reading.note("Elapsed times are turned into the time at each point.")
