"""A workbook of any figures and plain tables, for reports that are not performance tests."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from math import isfinite
from numbers import Real
from typing import Any

from stacktest.calc.sheets.values import as_text
from stacktest.calc.trace import Figure
from stacktest.calc.trace.rounding import DISPLAY_DIGITS
from stacktest.rendering.workbook.calculations import add_figures, calculation_page
from stacktest.rendering.workbook.pages import Cell, FigureReference, Page, Text, Value
from stacktest.rendering.workbook.writer import write_workbook

Rows = Iterable[Sequence[object]]


def render_tables(
    title: str, tables: Mapping[str, Rows] | None = None, figures: Iterable[Figure] = (), *, mark: str = ""
) -> bytes:
    """A sheet for each table, whose first row is its headings, then the calculations.

    A table's cell may be a figure. Those and `figures` are worked out by live formulas, from their
    inputs on. `mark`, such as DRAFT, heads every printed page.
    """
    pages = [_table_page(name, rows) for name, rows in (tables or {}).items()]
    shown = [
        cell.figure for page in pages for _, _, cell in page.cells() if isinstance(cell, FigureReference)
    ]
    ordered: dict[Figure, None] = {}
    for figure in (*figures, *shown):
        _after_its_inputs(figure, ordered)
    if ordered or not pages:
        pages.append(calculation_page("Calculations", title))
        add_figures(pages[-1], ordered)
    return write_workbook(pages, title, mark)


def _after_its_inputs(figure: Figure, ordered: dict[Figure, None]) -> None:
    if figure not in ordered:
        for source in figure.inputs:
            _after_its_inputs(source, ordered)
        ordered[figure] = None


def _table_page(name: str, rows: Rows) -> Page:
    headings, *body = [list(map(_cell, row)) for row in rows] or [[]]
    titles = [cell.text if isinstance(cell, Text) else "" for cell in headings]
    widths = dict(enumerate(max(14, min(len(title), 24)) for title in titles))
    numeric = set()
    for row in body:
        for column, cell in enumerate(row):
            if not isinstance(cell, Text):
                numeric.add(column)
            length = len(cell.text) if isinstance(cell, Text) else 16 if isinstance(cell[0], date) else 0
            widths[column] = max(widths.get(column, 14), min(length, 60))
    page = Page(name, name, [width + 3 for width in widths.values()] or [14], DISPLAY_DIGITS)
    page.headings(*titles, numeric=list(numeric), freeze=True)
    page.rows += [list[Cell](row) for row in body]
    return page


def _cell(value: Any) -> Text | Value | FigureReference:
    if isinstance(value, Figure):
        return FigureReference(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return Value(value, "formula") if isfinite(value) else Text("")
    if isinstance(value, date | time):
        # pandas' missing time is a datetime that is not equal to itself.
        return Value(value, "formula") if value == value else Text("")
    return Text(as_text(value))
