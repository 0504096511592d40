"""The ids by which pages know a table's rows, whatever is inserted or deleted around them.

An id is "batch-number". A page makes up a batch for the rows that it adds, so it needs no connection to name
them. Rows that were stored without ids are the batch "", so their ids are their positions at that time.
"""

import secrets
from collections.abc import Sequence

from stacktest.editor.models import SheetHolder


def split(row_id: str) -> tuple[str, int]:
    batch, _, number = row_id.rpartition("-")
    return batch, int(number)


def new_id() -> str:
    return f"{secrets.token_hex(5)}-0"


class RowIds:
    """Of one table. `SheetUpdate` keeps `order` in step with the stored rows."""

    def __init__(self, holder: SheetHolder, table: str) -> None:
        root, name = table.split(".")
        count = len(holder.sheets.get(root, {}).get(name, []))
        stored = holder.row_ids.setdefault(table, {"order": [], "batches": {}})
        self.order: list[str] = stored["order"]
        # The row that each number of a batch became: its own, or one that someone else had just added.
        self.batches: dict[str, list[str]] = stored["batches"]
        del self.order[count:]
        while len(self.order) < count:
            unnamed = self.batches.setdefault("", [])
            unnamed.append(str(len(unnamed)))
            self.order.append(unnamed[-1])
        self._positions: dict[str, int] = {}

    def resolve(self, row_id: str) -> str:
        batch, number = split(row_id)
        placed = self.batches.get(batch, [])
        return placed[number] if number < len(placed) else row_id

    def is_placed(self, row_id: str) -> bool:
        batch, number = split(row_id)
        return number < len(self.batches.get(batch, []))

    def position(self, row_id: str) -> int | None:
        """None for a row that was deleted, or is not stored yet."""
        row_id = self.resolve(row_id)
        at = self._positions.get(row_id, len(self.order))
        if self.order[at : at + 1] != [row_id]:
            self._positions = {each: index for index, each in enumerate(self.order)}
        return self._positions.get(row_id)


def position_after(moves: Sequence[tuple[str, int, int]], table: str, row: int) -> int | None:
    """Where release 0.1.0's insertions (+1), deletions (-1) and replaced tables (0) took a row."""
    for moved_table, at, step in moves:
        if moved_table == table and row >= at:
            if step == 0 or (step < 0 and row == at):
                return None
            row += step
    return row
