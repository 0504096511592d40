"""Where the rows that a page added belong, among those that other people added meanwhile."""

import re
from collections.abc import Mapping

from stacktest.editor.addresses import Address
from stacktest.editor.rows import split
from stacktest.editor.services import SheetUpdate

Entries = Mapping[str, str]  # a row's typed texts, by column


def same_name(one: str, other: str) -> bool:
    """A-1 and a1 are one traverse point."""
    return _plain(one) == _plain(other)


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


def place_row(
    sheets: SheetUpdate, table: Address, row_id: str, after: str, typed: Mapping[str, Entries]
) -> None:
    """Store a new row, and any before it in its batch. `typed` has the new rows' entries, by id."""
    ids, (batch, number) = sheets.ids(table.table), split(row_id)
    placed = ids.batches.get(batch, [])
    while len(placed) <= number:
        own_id = f"{batch}-{len(placed)}".removeprefix("-")
        entries = {
            column: table.at(0, column).as_stored(text) for column, text in typed.get(own_id, {}).items()
        }
        if table.is_in_sequence:
            row, is_there = _in_sequence(
                sheets, table, entries, placed[-1] if placed else after, bool(placed)
            )
        else:
            row, is_there = _by_name(sheets, table, entries, after, placed)
        if not is_there:
            sheets.add_row(table.table, row, own_id)
        sheets.changed = True
        placed.append(ids.order[row])
        ids.batches[batch] = placed


def _in_sequence(
    sheets: SheetUpdate, table: Address, entries: Entries, above: str, in_batch: bool
) -> tuple[int, bool]:
    """The next row of that name or, where either has no name, simply the next row."""
    ids, name = sheets.ids(table.table), entries.get(table.name_column, "")
    end, previous = len(ids.order), ids.position(above) if above else -1
    if previous is None:
        return end, False
    for row in range(previous + 1, end):
        theirs = sheets.text(table.at(row, table.name_column))
        if (row == previous + 1 and not (name and theirs)) or (name and same_name(name, theirs)):
            return row, True
    return (previous + 1 if in_batch else end), False


def _by_name(
    sheets: SheetUpdate, table: Address, entries: Entries, after: str, placed: list[str]
) -> tuple[int, bool]:
    """A row that the page had not seen, if it has the same name and contradicts nothing; else a new one."""
    ids = sheets.ids(table.table)
    previous = ids.position(after) if after else -1
    if entries.get(table.name_column) and previous is not None:
        own = set(placed)
        for row in (row for row in range(previous + 1, len(ids.order)) if ids.order[row] not in own):
            theirs = {column: sheets.text(table.at(row, column)) for column in entries}
            if theirs[table.name_column] and all(theirs[key] in ("", entries[key]) for key in entries):
                return row, True
    return len(ids.order), False
