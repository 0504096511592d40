"""An ERT file's rows. Each remembers which of its columns were read, so that the rest can be listed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from stacktest.calc.sheets.values import parse_number
from stacktest.errors import Refusal
from stacktest.formats.ert.filing import LeftOut
from stacktest.formats.ert.names import WRITER
from stacktest.formats.ert.safe_xml import looks_like_xml, walk

MOST_ROWS = 30_000
_MOST_LISTED = 500
_LAST_YEAR_OF_BLANKS = 1904  # Access and Excel write an empty date as their day zero, in 1899, 1900 or 1904
_SLASHED = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})\b")
# Keys and display settings, which say nothing about the test.
_BOOKKEEPING = re.compile(r"testplanid|plantid|pdsid(date)?|tblapcdparamid|openexpanded.*")
_NOTHING = re.compile(r"0+(\.0*)?(E\+00)?|- (user entered|calculated) -|", re.I)


class Row:
    def __init__(self, document: "Document", table: str, position: int, cells: dict[str, tuple[str, str]]):
        self.table = table
        self.where = f"{table} row {position}"
        self.touched = False
        self._document = document
        self._cells = cells  # by lower-case name, since the ERT's case is uneven: name and text
        self._unread = dict(cells)

    def text(self, column: str, *, long: bool = False) -> str:
        self.touched = True
        self._unread.pop(column.lower(), None)
        text = self._cells.get(column.lower(), ("", ""))[1]
        return text if long else " ".join(text.split())[:300]

    def number(self, column: str) -> Decimal | None:
        """For a column in which zero is a reading like any other."""
        if not (text := self.text(column)):
            return None
        try:
            return parse_number(text)
        except ValueError:
            self.note(f"{column} “{text[:40]}” is not a usable number and was left blank.")
            return None

    def amount(self, column: str) -> Decimal | None:
        """For a column that the ERT fills with zero when nothing was entered."""
        value = self.number(column)
        return value if value or self._document.is_ours else None

    def flag(self, column: str) -> bool | None:
        word = self.text(column).lower()
        if word in ("1", "-1", "true", "yes", "y", "pass", "passed", "ok"):
            return True
        return False if word in ("0", "false", "no", "n", "fail", "failed") else None

    def day(self, column: str) -> date | None:
        text = self.text(column)
        found: date | None
        try:
            if slashed := _SLASHED.match(text):
                month, day, year = map(int, slashed.groups())
                found = date(year, month, day)
            else:
                found = date.fromisoformat(text[:10]) if text else None
        except ValueError:
            self.note(f"{column} “{text[:40]}” is not a date and was left blank.")
            return None
        return found if found and found.year > _LAST_YEAR_OF_BLANKS else None

    def clock(self, column: str) -> time | None:
        text = self.text(column)
        try:
            return datetime.fromisoformat(text).time().replace(microsecond=0) if text else None
        except ValueError:
            self.note(f"{column} “{text[:40]}” is not a time and was left blank.")
            return None

    def note(self, what: str, *, matters: bool = True) -> None:
        self._document.note(self.where, what, matters=matters)

    def leave_out(self, why: str, *, matters: bool = True) -> None:
        """List the whole row, with what it held."""
        held = ", ".join(f"{name} {text[:150]}" for name, text in self._filled(self._cells)[:12])
        self.touched, self._unread = True, {}
        self.note(f"Left out: {why}" + (f" It held: {held}." if held else ""), matters=matters and bool(held))

    def unread(self) -> list[str]:
        return [name for name, _ in self._filled(self._unread)]

    @staticmethod
    def _filled(cells: dict[str, tuple[str, str]]) -> list[tuple[str, str]]:
        return [
            cell
            for key, cell in cells.items()
            if not (_BOOKKEEPING.fullmatch(key) or _NOTHING.fullmatch(cell[1]))
        ]


class Document:
    def __init__(self, xml: bytes) -> None:
        if not looks_like_xml(xml):
            raise Refusal("Not an ERT file: it is neither XML nor a zip archive.")
        self._tables: dict[str, list[Row]] = defaultdict(list)
        self._notes: dict[LeftOut, None] = {}
        self._cells: dict[str, tuple[str, str]] = {}
        self._count = 0
        walk(xml, "This file", self._take)
        self.written_by = next((row.text("ERTv") for row in self.rows("qryEFFacility")), "")
        # We never write a zero for a missing value, so the zeros in our own files are real.
        self.is_ours = self.written_by.startswith(WRITER)

    def rows(self, table: str) -> list[Row]:
        return self._tables.get(table.lower(), [])

    def first(self, table: str) -> Row:
        """The one row of a table that should have one; an empty row if it has none."""
        first, *others = self.rows(table) or [Row(self, table, 1, {})]
        for row in others:
            row.leave_out("only the table's first row is read.")
        return first

    def note(self, where: str, what: str, *, matters: bool = True) -> None:
        self._notes[LeftOut(where=where[:200], what=what, matters=matters)] = None

    def left_out(self) -> tuple[LeftOut, ...]:
        notes = sorted([*self._notes, *self._never_read()], key=lambda note: not note.matters)
        if more := notes[_MOST_LISTED:]:
            rest = LeftOut(where="This file", what=f"{len(more):,} more items.", matters=more[0].matters)
            return (*notes[:_MOST_LISTED], rest)
        return tuple(notes)

    def _never_read(self) -> Iterator[LeftOut]:
        for rows in self._tables.values():
            table, columns = rows[0].table[:200], dict.fromkeys(name for row in rows for name in row.unread())
            if columns and any(row.touched for row in rows):
                yield LeftOut(where=table, what=f"Not imported: {', '.join(columns)}.", matters=False)
            elif columns:
                count = f"{len(rows):,} row{'s' if len(rows) > 1 else ''}"
                yield LeftOut(where=table, what=f"Not imported: {count}.", matters=not _is_paperwork(table))

    def _take(self, path: list[str], text: str) -> None:
        if path[0] != "dataroot":
            raise Refusal(f"Not an ERT file: its root element is <{path[0][:40]}>, not <dataroot>.")
        if len(path) == 1:
            return
        rows = self._tables[path[1].lower()]
        where = f"{path[1]} row {len(rows) + 1}"
        if len(path) == 2:
            self._count += 1
            if self._count > MOST_ROWS:
                raise Refusal(f"This file has more than {MOST_ROWS:,} rows.")
            rows.append(Row(self, path[1], len(rows) + 1, self._cells))
            self._cells = {}
        elif len(path) > 3:
            self.note(where, f"The elements inside {path[2]} were not read.")
        elif (kept := self._cells.setdefault(path[2].lower(), (path[2], text.strip())))[1] != text.strip():
            self.note(where, f"{path[2]} stands twice; “{kept[1][:40]}” was used, not “{text[:40]}”.")


def _is_paperwork(table: str) -> bool:
    """Review answers, history and summaries of other tables, as against data that we cannot compute from."""
    return bool(
        re.match(r"qryEF|apptbl|tbl(QAQ|StateQA|Submit|EFLink|EmisConcs|APCD|CylInv|Comments)", table)
    )
