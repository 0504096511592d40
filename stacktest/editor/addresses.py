"""A cell's path, such as "sheet.barometric" or "sheet.readings.3.meter", and what it may hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from stacktest.calc.sheets import Row, Sheet, Spec
from stacktest.calc.sheets.values import LONGEST_TEXT
from stacktest.calc.trace.units import canonical_unit, in_system
from stacktest.errors import Refusal
from stacktest.formats.testfile import plain_message

_PATH = re.compile(r"(\w+)\.(\w+)(?:\.(\d{1,6})\.(\w+))?", re.ASCII)
MEASURED = ("number", "lab")


def storable(text: str) -> str:
    return text[: 2 * LONGEST_TEXT].replace("\x00", " ").encode(errors="replace").decode().strip()


@dataclass(frozen=True)
class Address:
    sheet_class: type[Sheet]
    root: str  # the sheet's name
    name: str  # the field, or the table
    row: int | None = None
    column: str = ""

    @classmethod
    def parse(cls, path: str, sheet_classes: Mapping[str, type[Sheet]]) -> "Address":
        found = _PATH.fullmatch(path)
        if found and found[1] in sheet_classes and (spec := sheet_classes[found[1]].specs().get(found[2])):
            address = cls(sheet_classes[found[1]], found[1], found[2])
            if not found[3]:
                return address
            if spec.kind == "table" and found[4] in address.sheet_class.row_class(found[2]).specs():
                if int(found[3]) >= spec.most_rows:
                    raise Refusal(f"{spec.label}: the table holds at most {spec.most_rows:,} rows.")
                return address.at(int(found[3]), found[4])
        raise Refusal(f"This sheet has no cell “{path[:80]}”.")

    def at(self, row: int, column: str | None = None) -> "Address":
        return replace(self, row=row, column=column or self.column)

    @property
    def table(self) -> str:
        return f"{self.root}.{self.name}"

    @property
    def path(self) -> str:
        return self.table if self.row is None else f"{self.table}.{self.row}.{self.column}"

    @property
    def key(self) -> str:
        return self.column or self.name

    @property
    def model(self) -> type[Row]:
        return self.sheet_class if self.row is None else self.sheet_class.row_class(self.name)

    @property
    def spec(self) -> Spec:
        return self.model.specs()[self.key]

    @property
    def label(self) -> str:
        if self.row is None:
            return self.spec.label
        return f"{self.sheet_class.specs()[self.name].label}, row {self.row + 1}: {self.spec.label}"

    @property
    def name_column(self) -> str:
        """The column that says what a row of this table is about; empty if its rows are only measurements."""
        column, spec = next(iter(self.sheet_class.row_class(self.name).specs().items()))
        return "" if spec.kind in MEASURED else column

    @property
    def is_in_sequence(self) -> bool:
        """Whether this table's rows follow a set order, so that everyone means the same by "the next row"."""
        return self.name_column in ("point", "minute")

    def depends_on(self) -> list["Address"]:
        """The cells that give this one's entry its meaning: its unit, and its row's name."""
        found, unit_field = [], self.spec.unit_field
        if self.row is not None and self.name_column not in ("", self.column):
            found.append(self.at(self.row, self.name_column))
        if self.row is not None and unit_field in self.model.specs():
            found.append(self.at(self.row, unit_field))
        elif unit_field in self.sheet_class.specs():
            found.append(Address(self.sheet_class, self.root, unit_field))
        elif in_system(self.spec.unit, "metric") != self.spec.unit:
            found.append(Address(self.sheet_class, self.root, "units"))
        return found

    def read(self, text: str) -> Any:
        """The JSON value that typed text stands for; None if empty. ValueError says what is wrong."""
        text = text.strip()
        if not text:
            return None
        if self.spec.kind == "yes_no" and text.casefold() not in ("yes", "no", "y", "n", "true", "false"):
            raise ValueError("Enter yes or no.")
        try:
            parsed = self.model.model_validate({self.key: self._chosen(text)})
        except ValidationError as error:
            raise ValueError(plain_message(error.errors()[0])) from None
        return parsed.model_dump(mode="json", include={self.key})[self.key]

    def text_of(self, value: Any) -> str:
        """An empty cell shows its field's default."""
        return self.spec.cell_text(
            self.model.model_fields[self.key].default if value is None else value,
            in_table=self.row is not None,
        )

    def as_stored(self, text: str) -> str:
        """What the cell shows once this text is entered."""
        try:
            return self.text_of(self.read(text))
        except ValueError:
            return storable(text)

    def _chosen(self, text: str) -> str:
        """A pasted choice may be its label, in any case."""
        if not self.spec.choices or text in self.spec.choices:
            return text
        wanted = text.casefold()
        for key, label in self.spec.choices.items():
            if wanted in (key.casefold(), label.casefold()):
                return key
        try:
            return canonical_unit(text)
        except ValueError:
            return text
