"""Data sheets laid out as they were filled in, with each row's own figures as further columns."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import ceil
from typing import Any, NamedTuple

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.sheets import Row, Sheet, Spec
from stacktest.calc.trace import Figure
from stacktest.calc.trace.figures import Source
from stacktest.rendering.workbook.pages import Cell, Difference, Entry, Live, Page, Reported, Text, Value

FIELD_WIDTHS = (44, 15, 15, 15, 15)
_NUMERIC = ("number", "whole", "lab")
_MOST_ROWS_INLINE = 12  # a longer table gets a page of its own, under frozen headings
_MOST_COLUMNS_INLINE = 9
_SHORT_TEXT = 12
_TITLE_WIDTH = 1.4  # of a title's character; on paper the title is cut off where the table ends

Column = dict[int, Figure]  # by row position


class FilledSheet(NamedTuple):
    """A data sheet, where it is kept, and which of its fields are claimed confidential."""

    title: str
    sheet: Sheet
    at: Source
    confidential: Collection[str] = ()


class EntryPages:
    def __init__(self, evaluation: Evaluation) -> None:
        self.run_labels = evaluation.run_labels
        self.read: dict[Source, list[Figure]] = defaultdict(list)
        self.beside: dict[Source, list[Figure]] = defaultdict(list)
        for figure in evaluation.figures.values():
            if figure.source and figure.expression is None:
                self.read[figure.source].append(figure)
            elif figure.row:
                self.beside[figure.row.table].append(figure)

    def pages(self, name: str, title: str, sheets: list[FilledSheet]) -> list[Page]:
        """One page for the fields and short tables of these sheets, and one for each long table."""
        pages = [Page(f"{name} data", f"{title}: data as entered", FIELD_WIDTHS)]
        for filled in sheets:
            for section, specs in filled.sheet.sections().items():
                heading = ": ".join(filter(None, [filled.title, section]))
                self._fields(pages[0], heading, filled, specs)
                for field, spec in specs.items():
                    if spec.kind == "table" and filled.sheet.applies(spec):
                        own = Page(
                            f"{name} {field}".replace("_", " "), f"{title}: {spec.label}", (12,), digits=5
                        )
                        pages += self._table(pages[0], own, filled, field)
        return [page for page in pages if len(page.rows) > 1]

    def _fields(self, page: Page, heading: str, filled: FilledSheet, specs: Mapping[str, Spec]) -> None:
        sheet = filled.sheet
        rows: list[list[Cell | str]] = []
        unit_fields = {"units", *(spec.unit_field for spec in sheet.specs().values())}
        for name, spec in specs.items():
            entry, claimed = getattr(sheet, name), name in filled.confidential
            if name in unit_fields or not sheet.applies(spec):
                continue
            if claimed and entry in (None, ()):
                rows.append([spec.label, Text("confidential", "absent"), "", "", ""])
            elif entry is not None and spec.kind != "table":
                label = f"{spec.label} (confidential)" if claimed else spec.label
                cell = self._cell(spec, entry, Source(filled.at.owner, f"{filled.at.path}.{name}"))
                if isinstance(cell, Text) and len(cell.text) > _SHORT_TEXT:
                    rows.append([label, cell._replace(style="input text", span=len(FIELD_WIDTHS) - 1)])
                else:
                    rows.append(
                        [
                            label,
                            cell,
                            sheet.unit_label(spec),
                            spec.symbol,
                            "typed in" if spec.overrides else "",
                        ]
                    )
        if rows and heading:
            page.section(heading)
        for row in rows:
            page.add(*row)

    def _cell(self, spec: Spec, entry: Any, source: Source) -> Cell:
        if entry is None:
            return Text("", "input")
        if spec.kind in _NUMERIC:
            return Entry(entry, self.read.get(source, ()))
        if spec.kind in ("day", "clock"):
            return Value(entry, "input")
        labels = self.run_labels if spec.kind == "run" else spec.choices or {}
        return Text(labels.get(entry, spec.cell_text(entry)), "input")

    def _table(self, shared: Page, own: Page, filled: FilledSheet, name: str) -> list[Page]:
        sheet, at = filled.sheet, Source(filled.at.owner, f"{filled.at.path}.{name}")
        rows: dict[int, Row] = {at: row for at, row in enumerate(getattr(sheet, name)) if not row.is_blank}
        if not rows:
            return []
        specs = {
            field: spec
            for field, spec in sheet.row_class(name).specs().items()
            if sheet.applies(spec) and any(getattr(row, field) is not None for row in rows.values())
        }
        worked = _columns(self.beside.get(at, []))
        headings = [
            _heading(spec.label, spec.symbol, sheet.unit_label(spec) or self._common_unit(at, field, rows))
            for field, spec in specs.items()
        ]
        headings += [_worked_heading(column) for column in worked]
        compared = [_worked_heading(column, lead) for column in worked for lead in ("Reported", "Difference")]
        apart = len(rows) > _MOST_ROWS_INLINE or len(headings) + len(compared) > _MOST_COLUMNS_INLINE
        page = own if apart else shared
        if not apart:
            page.section(
                sheet.specs()[name].label + (" (confidential)" if name in filled.confidential else "")
            )
        texts = [at for at, spec in enumerate(specs.values()) if spec.kind not in (*_NUMERIC, "day", "clock")]
        numeric = [at for at in range(len(headings) + len(compared)) if at not in texts]
        page.headings(*headings, *compared, numeric=numeric, freeze=apart)
        for position, row in rows.items():
            cells = [
                self._cell(spec, getattr(row, field), Source(at.owner, f"{at.path}.{position}.{field}"))
                for field, spec in specs.items()
            ]
            cells = [cell._replace(style="input text") if isinstance(cell, Text) else cell for cell in cells]
            page.add(*cells, *_worked_cells([column.get(position) for column in worked]))
        if apart:
            widths = [_width(page, column) for column in range(len(headings))]
            spare = max(0, ceil((len(page.title) * _TITLE_WIDTH - sum(widths)) / len(widths)))
            page.widths, page.printed = [*(width + spare for width in widths), 14], len(headings)
        return [own] if apart else []

    def _common_unit(self, table: Source, field: str, positions: Iterable[int]) -> str:
        """The unit in which a column was read, where its sheet leaves that to the method."""
        cells = (Source(table.owner, f"{table.path}.{position}.{field}") for position in positions)
        units = {figure.unit for cell in cells for figure in self.read.get(cell, ())}
        return units.pop() if len(units) == 1 else ""


def _columns(figures: list[Figure]) -> list[Column]:
    columns: dict[tuple[str, str, int], Column] = defaultdict(dict)
    seen: Counter[tuple[int, str, str]] = Counter()
    for figure in figures:
        assert figure.row
        key = (figure.row.position, figure.name, figure.unit_label)
        seen[key] += 1
        columns[figure.name, figure.unit_label, seen[key]][figure.row.position] = figure
    return list(columns.values())


def _heading(label: str, symbol: str, unit: str) -> str:
    return "\n".join(filter(None, [label, symbol if symbol != label else "", unit]))


def _worked_heading(column: Column, lead: str = "") -> str:
    first = next(iter(column.values()))
    alike = all(figure.title == first.title for figure in column.values())
    title = first.title if alike else first.name.replace("_", " ").capitalize()
    return _heading(lead or title, first.symbol, first.unit_label)


def _worked_cells(figures: list[Figure | None]) -> list[Cell]:
    cells: list[Cell] = [Live(figure) if figure else Text("") for figure in figures]
    for figure in figures:
        cells += [Reported(figure), Difference(figure)] if figure else [None, None]
    return cells


def _width(page: Page, column: int) -> int:
    """Room for the longest word of the heading, and for the longest text below it."""
    heading, *cells = (row[column] for row in page.rows[1:])
    words = heading.text.split() if isinstance(heading, Text) else []
    texts = [cell.text for cell in cells if isinstance(cell, Text)]
    return min(max(8, *map(len, words + texts)) + 3, 40)
