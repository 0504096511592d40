"""Changes to a record's sheets: validated cell by cell, recorded, and never over another's unseen entry."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from stacktest.accounts.models import User
from stacktest.calc.sheets.values import LONGEST_TEXT, as_text
from stacktest.editor.addresses import Address
from stacktest.editor.models import SheetHolder
from stacktest.errors import Refusal
from stacktest.history.models import Change

_STATE = ["sheets", "rejected", "version", "moves"]
_REPLACED = 0  # the step of a move that replaced a whole table

# Sent with `instance` and the `paths` of the fields that changed, leaving tables out.
edited = Signal()


@dataclass(frozen=True)
class Conflict:
    path: str  # empty if the row is gone
    label: str
    theirs: str


@contextmanager
def editing(holder: SheetHolder, user: User | None) -> Iterator["Editing"]:
    """All the changes made within are stored, or none."""
    with transaction.atomic():
        holder.lock_for_editing()
        rows = type(holder)._base_manager.filter(pk=holder.pk)
        for name, value in rows.select_for_update(of=("self",)).values(*_STATE).get().items():
            setattr(holder, name, value)
        session, before = Editing(holder, user), _fields(holder)
        yield session
        if session.changed:
            holder.version += 1
            rows.update(**{name: getattr(holder, name) for name in _STATE})
            Change.objects.bulk_create(session.changes)
            edited.send(type(holder), instance=holder, paths={path for path, _ in before ^ _fields(holder)})


def _fields(holder: SheetHolder) -> set[tuple[str, str]]:
    return {
        (f"{root}.{name}", str(value))
        for root, entries in holder.sheets.items()
        for name, value in entries.items()
        if not isinstance(value, list)
    }


class Editing:
    def __init__(self, holder: SheetHolder, user: User | None) -> None:
        self.holder, self.user = holder, user
        self.changes: list[Change] = []
        self.changed = False
        self._classes = holder.sheet_classes()

    def address(self, path: str) -> Address:
        return Address.parse(path, self._classes)

    def rows(self, table: str) -> list[dict[str, Any]]:
        address = self.address(table)
        if address.spec.kind != "table":
            raise Refusal(f"{address.label} is not a table.")
        return self.holder.sheets.setdefault(address.root, {}).setdefault(address.name, [])

    def text(self, address: Address) -> str:
        if address.spec.kind == "table":
            raise Refusal(f"{address.label} is a table; name a row and a column.")
        if address.path in self.holder.rejected:
            return self.holder.rejected[address.path]["text"]
        entries = self.holder.sheets.get(address.root, {})
        if address.row is not None:
            rows = entries.get(address.name, [])
            entries = rows[address.row] if address.row < len(rows) else {}
        return address.text_of(entries.get(address.key))

    def set(self, path: str, value: Any) -> None:
        """Store a value, or refuse it with the cell's name."""
        address = self.address(path)
        self._put(address, as_text(value))
        if problem := self.holder.rejected.get(address.path):
            raise Refusal(f"{address.label}: {problem['message']}")

    def type_in(self, path: str, text: str, was: Sequence[str], layout: int, goes_on: bool) -> str | Conflict:
        """An entry made while the cell showed one of `was`, with the rows as at `layout`; gives its text."""
        typed_at = self.address(path)
        address = self._moved(typed_at, layout)
        if address is None:
            return Conflict("", typed_at.label, "")
        current = self.text(address)
        if current not in was and current not in (_as_stored(address, known) for known in (text, *was)):
            return Conflict(address.path, address.label, current)
        self._put(address, text, goes_on)
        return self.text(address)

    def insert_row(self, table: str, row: int) -> None:
        rows, address = self.rows(table), self.address(table)
        if len(rows) >= address.spec.most_rows:
            raise Refusal(f"{address.label}: the table holds at most {address.spec.most_rows:,} rows.")
        if row < len(rows):
            rows.insert(row, {})
            self._shift(table, row, 1)
            self._log(f"{address.label}: row inserted above row {row + 1}")

    def delete_row(self, table: str, row: int) -> None:
        rows = self.rows(table)
        if row < len(rows):
            self._log(f"{self.address(table).label}: row {row + 1} deleted", self._row_text(table, row))
            del rows[row]
            self._shift(table, row, -1)

    def replace_table(self, table: str, rows: Sequence[dict[str, Any]], reason: str) -> None:
        """Put rows of typed text in place of the table's. The rows that go stay in the history."""
        old = "\n".join(self._row_text(table, row) for row in range(len(self.rows(table))))
        self.rows(table).clear()
        self._shift(table, 0, _REPLACED)
        logged = len(self.changes)
        for index, row in enumerate(rows):
            for column, value in row.items():
                self.set(f"{table}.{index}.{column}", value)
        del self.changes[logged:]
        new = "\n".join(self._row_text(table, row) for row in range(len(self.rows(table))))
        self._log(f"{self.address(table).label}: {reason}", old, new)

    def _put(self, address: Address, text: str, goes_on: bool = False) -> None:
        old = self.text(address)
        self.holder.rejected.pop(address.path, None)
        try:
            value = address.read(text)
        except ValueError as error:
            value = None
            self.holder.rejected[address.path] = {"text": _storable(text), "message": str(error)}
        if self.text(address) == old == "" and value is None:
            return
        entries = self.holder.sheets.setdefault(address.root, {})
        if address.row is not None:
            rows = self.rows(address.table)
            rows.extend({} for _ in range(address.row + 1 - len(rows)))
            entries = rows[address.row]
        entries.pop(address.key, None)
        if value is not None:
            entries[address.key] = value
        if (new := self.text(address)) != old:
            self._log(address.label, old, new, goes_on)

    def _moved(self, address: Address, layout: int) -> Address | None:
        for table, row, step in self.holder.moves[layout:]:
            if table == address.table and address.row is not None and address.row >= row:
                if step == _REPLACED or (step < 0 and address.row == row):
                    return None
                address = address.at(address.row + step)
        return address

    def _shift(self, table: str, row: int, step: int) -> None:
        layout = len(self.holder.moves)
        self.holder.moves.append([table, row, step])
        moved = ((self._moved(self.address(path), layout), why) for path, why in self.holder.rejected.items())
        self.holder.rejected = {address.path: why for address, why in moved if address}

    def _row_text(self, table: str, row: int) -> str:
        address = self.address(table)
        cells = (address.at(row, column) for column in address.sheet_class.row_class(address.name).specs())
        return "; ".join(f"{cell.spec.label} {text}" for cell in cells if (text := self.text(cell)))

    def _log(self, what: str, old: str = "", new: str = "", goes_on: bool = False) -> None:
        self.changed = True
        trail, subject = self.holder.trail, str(self.holder)
        if goes_on:
            # The keystrokes of one visit to a cell are one change: the only rewriting that history allows.
            last = Change.objects.filter(trail=trail).order_by("-id").values("pk")[:1]
            same = Change._base_manager.filter(pk__in=last, user=self.user, subject=subject, what=what)
            if same.filter(new=old).update(new=new):
                return
        self.changes.append(Change(trail=trail, user=self.user, subject=subject, what=what, old=old, new=new))


def _storable(text: str) -> str:
    return text[: 2 * LONGEST_TEXT].replace("\x00", " ").encode(errors="replace").decode().strip()


def _as_stored(address: Address, text: str) -> str:
    try:
        return address.text_of(address.read(text))
    except ValueError:
        return _storable(text)
