"""Cells that a day fills, known by their row's name so that they are found wherever the row has moved."""

from typing import Any, NamedTuple

from stacktest.calc.sheets.values import as_text
from stacktest.editor.addresses import Address
from stacktest.editor.services import SheetUpdate

REASON = "filled from the analyzer day"


class Source(NamedTuple):
    """The readings behind a value, on their own file's clock."""

    role: str
    heading: str
    start: int
    end: int
    rows: str


class Cell(NamedTuple):
    path: str  # a field or a table
    row: str = ""  # what the row's first column holds
    column: str = ""


class Value(NamedTuple):
    cell: Cell
    text: Any  # for a whole table, its rows
    source: Source | None = None

    @classmethod
    def load(cls, stored: list[Any]) -> "Value":
        cell, text, source = stored
        return cls(Cell(*cell), text, source and Source(*source))


def value(sheets: SheetUpdate, cell: Cell, entry: Any, source: Source | None = None) -> Value:
    """With its text as the sheet would show it."""
    if isinstance(entry, list):
        return Value(cell, [{name: as_text(each) for name, each in row.items()} for row in entry], source)
    address = sheets.address(cell.path)
    address = address.at(0, cell.column) if cell.row else address
    return Value(cell, address.as_stored(as_text(entry)) if as_text(entry) else "", source)


def label(sheets: SheetUpdate, cell: Cell) -> str:
    address = sheets.address(cell.path)
    return (
        f"{address.label}, {cell.row}: {address.at(0, cell.column).spec.label}" if cell.row else address.label
    )


def shown(sheets: SheetUpdate, cell: Cell, text: Any) -> str:
    if isinstance(text, list):
        return f"{len(text):,} rows"
    return (sheets.address(cell.path).spec.choices or {}).get(text, text) or "blank"


def _rows(sheets: SheetUpdate, table: Address) -> list[dict[str, Any]]:
    return sheets.holder.sheets.get(table.root, {}).get(table.name, [])


def _position(sheets: SheetUpdate, cell: Cell) -> int | None:
    table = sheets.address(cell.path)
    names = [as_text(row.get(table.name_column)) for row in _rows(sheets, table)]
    return names.index(cell.row) if cell.row in names else None


def read(sheets: SheetUpdate, cell: Cell) -> Any:
    """Empty for a cell that only shows its default. Text that could not be read is an entry too."""
    address, holder = sheets.address(cell.path), sheets.holder
    if cell.row:
        at = _position(sheets, cell)
        return "" if at is None else sheets.text(address.at(at, cell.column))
    if address.spec.kind == "table":
        unreadable = [why for path, why in holder.rejected.items() if path.startswith(f"{cell.path}.")]
        return [*filter(None, _rows(sheets, address)), *unreadable] or ""
    is_filled = address.name in holder.sheets.get(address.root, {}) or cell.path in holder.rejected
    return sheets.text(address) if is_filled else ""


def write(sheets: SheetUpdate, cell: Cell, text: Any) -> None:
    address = sheets.address(cell.path)
    if not cell.row:
        if address.spec.kind == "table":
            sheets.replace_table(cell.path, text or [], REASON)
        else:
            sheets.set(cell.path, text)
        return
    at = _position(sheets, cell)
    if at is None:
        at = len(_rows(sheets, address))
        sheets.set(address.at(at, address.name_column).path, cell.row)
    sheets.set(address.at(at, cell.column).path, text)
    if not any(sheets.text(each) for each in sheets.row_cells(cell.path, at)[1:]):
        sheets.delete_row(cell.path, at)
