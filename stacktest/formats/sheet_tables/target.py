"""The table that a file is read into."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Any, NamedTuple

from stacktest.calc.sheets import Row, Sheet, Spec
from stacktest.calc.trace.unit_text import unit_text


class NamedSheet(NamedTuple):
    """One of a test's run sheets, with what a file may call it."""

    key: str
    title: str
    method: str  # its title
    number: int
    place: tuple[str, str]  # location and condition
    sheet: Any
    process: Sheet


@dataclass(frozen=True)
class Target:
    path: str  # such as "sheet.readings"
    sheet: Sheet
    pollutant: str = ""  # what the run's analyzer measures
    zone: tzinfo = UTC  # of the run's times

    @property
    def name(self) -> str:
        return self.path.partition(".")[2]

    @property
    def spec(self) -> Spec:
        return self.sheet.specs()[self.name]

    @property
    def row_class(self) -> type[Row]:
        return self.sheet.row_class(self.name)

    @property
    def columns(self) -> dict[str, Spec]:
        return self.row_class.specs()

    @property
    def results(self) -> list[str]:
        """The columns that hold a laboratory's results, the main one first."""
        return [name for name, spec in self.columns.items() if spec.kind == "lab"]

    @property
    def analyte(self) -> str:
        """The column that says what a row's results are of, if there is one."""
        named = (name for name in ("pollutant", "congener") if name in self.columns)
        return next(named, "") if self.results else ""

    @property
    def is_log(self) -> bool:
        return self.name == "logged"

    @property
    def is_opacity(self) -> bool:
        return self.spec.template == "opacity"

    @property
    def is_traverse(self) -> bool:
        return self.name == "readings" and "point" in self.columns

    def unit_of(self, name: str) -> str:
        """Empty where each row has its own."""
        spec = self.columns[name]
        return "" if spec.unit_field in self.columns else self.sheet.unit_of(spec)

    def heading(self, name: str) -> str:
        unit = self.unit_of(name)
        return f"{self.columns[name].label} ({unit_text(unit)})" if unit else self.columns[name].label
