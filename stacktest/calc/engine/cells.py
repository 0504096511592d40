"""Reads a sheet's numbers as figures, in the units that equations expect."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from stacktest.calc.engine.ledger import Recorder, slug, unique
from stacktest.calc.sheets import LabValue, Row, Sheet, Spec
from stacktest.calc.trace import Figure, Flag, Origin, convert
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.figures import RowPlace, Source

USUAL_RANGE = Criterion(
    "usual_range",
    "Unusual value",
    "Plausible range",
    advisory=True,
    advice="Look for a typo or a wrong unit.",
)
_FLAGS = {"": Flag.ADL, "EMPC": Flag.ADL, "BDL": Flag.BDL, "DLL": Flag.DLL}


class Cells:
    """`cells.barometric` is that field as a figure; `cells.entries` is the sheet or row as typed."""

    def __init__(
        self,
        recorder: Recorder,
        sheet: Sheet,
        at: Source,
        row: Row | None = None,
        place: RowPlace | None = None,
    ) -> None:
        self.entries: Any = sheet if row is None else row
        self.place = place
        self._specs = self.entries.specs()
        self._work = recorder
        self._sheet = sheet
        self._at = at
        self._id_start = f"{slug(at.owner.partition(':')[2] or 'test')}/{at.path}."
        self._tables: dict[str, list[Cells]] = {}
        self._unusual: set[tuple[Source | None, str]] = set()

    def __getattr__(self, name: str) -> Figure:
        if name not in self._specs:
            raise AttributeError(f"{type(self.entries).__name__} has no field {name}")
        figure = self.__dict__[name] = self._read(name, self._specs[name])
        return figure

    def figure(self, name: str) -> Figure:
        return self.__dict__.get(name) or self.__getattr__(name)

    def has(self, name: str) -> bool:
        """Whether the field applies and is filled in."""
        return getattr(self.entries, name) is not None and self._sheet.applies(self._specs[name])

    def cell(self, name: str) -> Source:
        return Source(self._at.owner, f"{self._at.path}.{name}")

    def rows(self, name: str) -> list[Cells]:
        """The rows of a table that are not blank."""
        if name not in self._tables:
            table = self.cell(name)
            rows = getattr(self.entries, name) if self._sheet.applies(self._specs[name]) else ()
            self._tables[name] = [
                Cells(self._work, self._sheet, self.cell(f"{name}.{index}"), row, RowPlace(table, index))
                for index, row in enumerate(rows)
                if not row.is_blank
            ]
            for cells in self._tables[name]:
                cells._unusual = self._unusual
        return self._tables[name]

    def beside(self, figure: Figure) -> Figure:
        """Record a figure worked out for this row; grids and workbooks show it as a further column."""
        figure.row = self.place
        return self._work.add(figure)

    def _read(self, name: str, spec: Spec) -> Figure:
        entry = getattr(self.entries, name) if self._sheet.applies(spec) else None
        figure = Figure(
            name,
            spec.label,
            spec.symbol,
            self._sheet.unit_of(spec, self.entries),
            None,
            origin=Origin.TYPED if spec.overrides else Origin.READING,
            source=self.cell(name),
            row=self.place,
            scope=self._work.scope,
        )
        if entry is None:
            figure.missing = (self._work.naming(spec.label),)
        elif isinstance(entry, LabValue):
            figure.value, figure.flag = entry.value, _FLAGS[entry.qualifier]
        else:
            figure.value = Decimal(entry)
        figures = self._work.ledger.figures
        figure.id = unique(self._id_start + name, figures)
        figures[figure.id] = figure
        if spec.unit and spec.unit != figure.unit:
            figure = self._work.add(convert(figure, spec.unit))
        if (
            spec.usual
            and figure.value is not None
            and not spec.usual[0] <= float(figure.value) <= spec.usual[1]
        ):
            self._warn_once(name, spec, figure)
        return figure

    def _warn_once(self, name: str, spec: Spec, figure: Figure) -> None:
        """A whole column in the wrong unit is one finding."""
        column = (self.place and self.place.table, name)
        if spec.usual and column not in self._unusual:
            self._unusual.add(column)
            low, high = spec.usual
            self._work.check(USUAL_RANGE, figure, low=low, high=high, cell=self.cell(name), detail=spec.label)
