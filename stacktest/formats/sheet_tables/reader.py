"""From a table in a file to a table of a sheet."""

from collections.abc import Mapping

from stacktest.errors import Refusal
from stacktest.formats.tables import Column, Table, describe_left_out, read_table

from .entries import stored_row
from .lab_layout import ask_about_spare_columns, below_sample_descriptions, with_unit_rows
from .laboratory import lab_records, plain_records, this_run
from .logs import logged_records
from .mapping import Mapped, Remembered, choose_columns, companions, expected_headings
from .opacity import listed_records, with_gaps
from .results import ImportResult, Rows
from .target import Target
from .traverse import with_minutes_at_each_point, with_ports


def read_rows(
    content: bytes,
    filename: str,
    target: Target,
    answers: Mapping[str, str] | None = None,
    remembered: Remembered | None = None,
) -> ImportResult:
    reading = ImportResult(answers or {})
    with reading.all_or_nothing():
        table = find_table(reading, content, filename, expected_headings(target))
        described: dict[Column, str] = {}
        if target.analyte:
            table, described = below_sample_descriptions(table)
        mapped = choose_columns(reading, table, target, remembered or {}, described)
        if not mapped.keys() & {*target.columns, "sample" if target.analyte else "opacity"}:
            raise Refusal(f"{table.source}: no column was recognized. Say which column holds what.")
        rows = rows_of(reading, table, target, mapped)
        if not any(rows) and reading.is_ready:
            raise Refusal(f"{table.source}: these columns hold nothing to import.")
        reading.tables[target.path] = rows
    return reading


def find_table(reading: ImportResult, content: bytes, filename: str, expected: list[str]) -> Table:
    if chosen := reading.answers.get("sheet"):
        reading.given["sheet"] = chosen
    table = reading.settled(lambda: read_table(content, filename, expected=expected, answers=reading.given))
    table.answers = reading.given
    if len(table.sheets) > 1:
        reading.choose("sheet", "Worksheet", {name: name for name in table.sheets}, table.sheet or "")
    return table


def rows_of(reading: ImportResult, table: Table, target: Target, mapped: Mapped) -> Rows:
    if target.is_log:
        if first := mapped.get("date") or mapped.get("time"):
            timed = table.timed_by(first)
            table = reading.settled(lambda: timed.without_remarks(first), table.sheet)
        records = logged_records(reading, table, target, mapped)
    elif target.analyte:
        table = with_unit_rows(reading, table, target, mapped)
        ask_about_spare_columns(reading, table, target, mapped)
        records = lab_records(reading, table, target, mapped)
    elif "opacity" in mapped:
        records = listed_records(reading, this_run(reading, table, target, mapped), target, mapped)
    else:
        table = this_run(reading, table, target, mapped)
        _check_count(table, target, len(table))
        records = plain_records(reading, table, target, mapped)
        if "port" in mapped:
            with_ports(table, mapped, records)
        if target.is_traverse:
            with_minutes_at_each_point(reading, records)
    rows = [stored_row(reading, target, record) for record in records]
    if not target.is_opacity:
        rows = list(filter(None, rows))
    elif "opacity" not in mapped:
        rows = with_gaps(reading, table, rows)
    _check_count(table, target, len(rows))
    _note_what_is_left_out(reading, table, target, mapped)
    return rows


def _check_count(table: Table, target: Target, count: int) -> None:
    if count > (most := target.spec.most_rows):
        raise Refusal(f"{table.source}: there are {count:,} rows; “{target.spec.label}” holds {most:,}.")


def _note_what_is_left_out(reading: ImportResult, table: Table, target: Target, mapped: Mapped) -> None:
    used = set(mapped.values())
    for name in mapped.keys() & {"result", *target.results}:
        used |= set(companions(table, mapped[name], mapped, alone=False).values())
    spare = [
        f"{column.letter} ({column.heading[:40]})"
        for column in table.columns
        if column not in used and column.letter not in reading.used
    ]
    if spare and (not target.analyte or target.analyte in mapped):
        reading.note(f"{table.source}: columns not imported: {_some(spare, 30)}.")
    if skipped := describe_left_out(table.left_out):
        reading.note(f"{table.source}: rows left out: {skipped}.")


def _some(items: list[str], most: int) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
