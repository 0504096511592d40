"""Data sheets as tables, with every entry as it was typed."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.choices import SECTION as CHOICES
from stacktest.calc.inputs.testdata import Run
from stacktest.calc.methods import get_method
from stacktest.calc.sheets import Row, Sheet, Spec
from stacktest.calc.trace import Figure, Flag
from stacktest.calc.trace.figures import Source
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.terms import Operation
from stacktest.rendering.grids import Cell, Column, Grid, facts
from stacktest.rendering.wording import capitalized, joined, listing

Wanted = Callable[[str, Spec], bool]
_NUMERIC = ("number", "whole", "lab")
_MOST_STACKED_ROWS = 30  # a longer table has a caption of its own, which each of its pages repeats
_MOST_EXACT_PLACES = 3
_MOST_NAMED_COLUMNS = 8  # beyond this, symbols head the columns and a key follows


class Entry(NamedTuple):
    """A sheet, where its cells are, and the heading of its column, such as "Run 2"."""

    sheet: Sheet
    at: Source
    heading: str = ""
    condition: str = ""  # where the sheets side by side differ in it
    voided: bool = False

    @property
    def note(self) -> str:
        return joined(self.condition, "void" if self.voided else "")

    @property
    def name(self) -> str:
        return joined(self.heading.lower(), self.note and f"({self.note})", by=" ")


def run_entries(runs: Sequence[Run], path: str) -> list[Entry]:
    """The "sheet" or "process" of each run."""
    mixed = len({run.condition for run in runs}) > 1
    return [
        Entry(
            getattr(run, path),
            Source(f"run:{run.id}", path),
            f"{get_method(run.method).noun} {run.number}",
            run.condition.replace("_", " ") if mixed else "",
            bool(run.void_reason),
        )
        for run in runs
    ]


class SheetGrids:
    def __init__(self, evaluation: Evaluation) -> None:
        self._run_labels = evaluation.run_labels
        self._beside: dict[Source, dict[tuple[str, str], dict[int, Figure]]] = {}
        self._units_read: dict[tuple[Source, str], set[str]] = {}  # by table and column
        for figure in evaluation.figures.values():
            if figure.row and figure.source:
                self._units_read.setdefault((figure.row.table, figure.name), set()).add(figure.unit)
            worked_out = isinstance(figure.expression, Operation) and not is_conversion(figure)
            if figure.row and worked_out and figure.value is not None:
                columns = self._beside.setdefault(figure.row.table, {})
                columns.setdefault((figure.name, figure.unit), {})[figure.row.position] = figure

    def of(self, caption: str, entries: Sequence[Entry], wanted: Wanted = lambda *_: True) -> list[Grid]:
        """Sheets of one class: their single values side by side, then each table. Blanks are left out."""
        sheet_class = type(entries[0].sheet)
        units = {"units", *(spec.unit_field for spec in sheet_class.specs().values())}
        fields = [
            (name, spec)
            for section in sheet_class.sections().values()
            for name, spec in section.items()
            if name not in units and wanted(name, spec)
        ]
        grids = [self._values(caption, entries, [field for field in fields if field[1].kind != "table"])]
        for name, spec in fields:
            if spec.kind == "table":
                grids += self._tables(caption, entries, name, spec)
        notes = [
            (joined(capitalized(entry.name), spec.label, by=": "), self.text(entry.sheet, entry.sheet, name))
            for name, spec in fields
            for entry in entries
            if spec.long and entry.heading
        ]
        return [grid for grid in (*grids, facts(f"{caption}: notes", notes)) if grid]

    def of_test(self, caption: str, sheet: Sheet, path: str, idle: Collection[str] = ()) -> list[Grid]:
        """A sheet that the test has one of, less `idle` fields and its choices, printed together."""
        entries = [Entry(sheet, Source("test", path))]
        return self.of(caption, entries, lambda name, spec: name not in idle and not_a_choice(name, spec))

    def text(self, sheet: Sheet, holder: Row, name: str) -> str:
        spec, value = holder.specs()[name], getattr(holder, name)
        if value is None or not sheet.applies(spec):
            return ""
        if spec.kind == "run":
            return self._run_labels.get(value, value)
        return spec.shown(value)

    def pairs(self, sheet: Sheet, names: Collection[str]) -> list[tuple[str, str]]:
        """The label and the entry, with its unit, of those fields that are filled in."""
        return [
            (_label(spec), joined(text, sheet.unit_label(spec), by=" "))
            for section in sheet.sections().values()
            for name, spec in section.items()
            if name in names and spec.kind != "table" and (text := self.text(sheet, sheet, name))
        ]

    def _values(self, caption: str, entries: Sequence[Entry], fields: list[tuple[str, Spec]]) -> Grid:
        if not entries[0].heading:
            headed: list[tuple[str, str] | str] = []
            for section, group in groupby(fields, lambda field: field[1].section):
                if pairs := self.pairs(entries[0].sheet, {name for name, _ in group}):
                    headed += [section, *pairs] if section else pairs
            return facts(caption, headed)
        columns = [Column(entry.heading, entry.note, True) for entry in entries]
        grid, section = Grid(caption, [Column("Item"), Column("Unit"), *columns], keys=2), ""
        conditions = groupby(enumerate(entries, 2), lambda placed: placed[1].condition)
        places = [[at for at, _ in group] for _, group in conditions]
        grid.runs = [range(2, len(grid.columns)), *(range(ats[0], ats[-1] + 1) for ats in places)]
        for name, spec in fields:
            values = [self.text(entry.sheet, entry.sheet, name) for entry in entries]
            if any(values) and not spec.long:
                if spec.section not in (section, ""):
                    grid.rows.append(spec.section)
                section = spec.section
                unit, values = _one_unit(values, [entry.sheet.unit_label(spec) for entry in entries])
                grid.rows.append([_label(spec), unit, *values])
        return grid

    def _tables(self, caption: str, entries: Sequence[Entry], name: str, spec: Spec) -> Iterator[Grid]:
        """A table that several runs share is printed once."""
        found: list[tuple[Grid, list[Entry]]] = []
        for entry in entries:
            if entry.sheet.applies(spec) and (grid := self._table(entry, name)):
                owners = next((owners for other, owners in found if other == grid), None)
                if owners is None:
                    found.append((grid, owners := []))
                owners.append(entry)
        if len(found) > 1 and (together := _side_by_side(found, entries) or _stacked(found)):
            found = [(together, [])]
        for grid, owners in found:
            whose = "every run" if len(owners) == len(entries) > 1 else listing(each.name for each in owners)
            yield replace(grid, caption=joined(joined(caption, whose), _label(spec), by=": "))

    def _table(self, entry: Entry, name: str) -> Grid:
        sheet = entry.sheet
        rows: dict[int, Any] = {at: row for at, row in enumerate(getattr(sheet, name)) if not row.is_blank}
        specs, table = sheet.row_class(name).specs(), Source(entry.at.owner, f"{entry.at.path}.{name}")
        found: list[tuple[str, str, str, bool, list[str]]] = []  # label, symbol, unit, numeric, texts
        for field, spec in specs.items():
            texts = [self.text(sheet, row, field) for row in rows.values()]
            if any(texts):
                unit = sheet.unit_label(spec)
                if spec.unit_field in specs:  # a column of its own gives the unit, unless it is blank
                    typed_in = any(getattr(row, spec.unit_field) for row in rows.values())
                    unit = "" if typed_in else joined(*sorted(self._units_read.get((table, field), ())))
                found.append((_label(spec), spec.symbol, unit, spec.kind in _NUMERIC, texts))
        typed = len(found)
        for figures in self._beside.get(table, {}).values():
            first = next(iter(figures.values()))
            written = _column_texts(figures)
            texts = [written.get(at, "") for at in rows]
            found.append((f"{first.title}*", f"{first.symbol}*", first.unit_label, True, texts))
        terse = len(found) > _MOST_NAMED_COLUMNS
        columns = [
            Column((terse and symbol) or label, unit, numeric) for label, symbol, unit, numeric, _ in found
        ]
        key = "; ".join(
            f"{symbol}: {label}".replace("*", "") for label, symbol, *_ in found if terse and symbol
        )
        derived = "* Calculated from the entries." if len(found) > typed else ""
        footnote = joined(key and f"{key}.", derived, by=" ")
        cells = zip(*(map(Cell, texts) for *_, texts in found), strict=True)
        return Grid("", columns, list(cells), footnote=footnote, readings=True)


def not_a_choice(name: str, spec: Spec) -> bool:
    return spec.section != CHOICES or spec.kind == "table"


def is_conversion(figure: Figure) -> bool:
    return figure.cite.startswith("Conversion from")


def _column_texts(figures: dict[int, Figure]) -> dict[int, str]:
    """Where all are exact, as the differences of weighings are, no zeros are added to the entries' digits."""
    values = {at: figure.value for at, figure in figures.items() if figure.value is not None}
    places = max(-int(value.as_tuple().exponent) for value in values.values())
    if 0 <= places <= _MOST_EXACT_PLACES and all(each.flag in (None, Flag.ADL) for each in figures.values()):
        return {at: f"{value:,.{places}f}" for at, value in values.items()}
    return {at: figure_text(figure) for at, figure in figures.items()}


def _side_by_side(found: list[tuple[Grid, list[Entry]]], entries: Sequence[Entry]) -> Grid | None:
    """Narrow tables of the same items, such as congeners, as one with a column for each run."""
    by_entry = {entry.at: grid for grid, owners in found for entry in owners}
    held = [entry for entry in entries if entry.at in by_entry]
    grids, columns = [by_entry[entry.at] for entry in held], found[0][0].columns
    keys = sum(not column.numeric for column in columns)
    items = [row[:keys] for row in grids[0].rows]
    if not 0 < len(columns) - keys < len(grids) or not keys or any(each.numeric for each in columns[:keys]):
        return None
    if any(grid.columns != columns or [row[:keys] for row in grid.rows] != items for grid in grids):
        return None
    runs = [Column(entry.heading, entry.note, True) for entry in held]
    together = replace(grids[0], columns=[*columns[:keys], *runs], rows=[], keys=keys)
    for at, column in enumerate(columns[keys:], keys):
        together.rows.append(joined(column.heading, column.note))
        for line, item in enumerate(items):
            values = [grid.rows[line][at] for grid in grids]
            if any(value != Cell("") for value in values):
                together.rows.append([*item, *values])
    return together


def _stacked(found: list[tuple[Grid, list[Entry]]]) -> Grid | None:
    """Tables with the same columns as one, with a heading that says whose the rows below it are."""
    first = found[0][0]
    if any(grid.columns != first.columns or len(grid.rows) > _MOST_STACKED_ROWS for grid, _ in found):
        return None
    stacked = replace(first, rows=[])
    for grid, owners in found:
        stacked.rows += [capitalized(listing(entry.name for entry in owners)), *grid.rows]
    return stacked


def _label(spec: Spec) -> str:
    """On the entry page, a field that stands in for the one before it begins with "or"."""
    return capitalized(spec.label[3:]) if spec.label.startswith("or ") else spec.label


def _one_unit(texts: list[str], units: list[str]) -> tuple[str, list[str]]:
    """The unit that the values share; or, where they differ, each value with its own."""
    used = {unit for text, unit in zip(texts, units, strict=True) if text}
    if len(used) == 1:
        return used.pop(), texts
    return "", [text and f"{text} {unit}" for text, unit in zip(texts, units, strict=True)]
