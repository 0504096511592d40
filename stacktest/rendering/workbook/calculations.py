"""Figures in the order they are worked out: live formula, reported value, difference, equation, citation."""

from collections.abc import Iterable

from stacktest.calc.trace import Figure, Origin
from stacktest.calc.trace.notation import Notation
from stacktest.rendering.workbook.pages import Difference, Live, Page, Reported, Text

_LONGEST_EQUATION = 400


def calculation_page(name: str, title: str) -> Page:
    page = Page(name, title, (36, 11, 13, 13, 12, 16, 44, 28))
    page.headings(
        "Quantity",
        "Symbol",
        "Live",
        "Reported",
        "Difference",
        "Unit",
        "Equation",
        "Source",
        numeric=(2, 3, 4),
        freeze=True,
    )
    return page


def add_figures(page: Page, figures: Iterable[Figure]) -> None:
    for figure in figures:
        compared = (Live(figure), Reported(figure), Difference(figure))
        working, cite = Text(_working(figure), "note"), Text(figure.cite, "note")
        page.add(figure.title, figure.symbol, *compared, figure.unit_label, working, cite)


def _working(figure: Figure) -> str:
    equation = "" if figure.expression is None else Notation().equation(figure.expression)
    if len(equation) > _LONGEST_EQUATION:
        equation = equation[:_LONGEST_EQUATION] + " …"
    needs = ""
    if figure.missing and figure.origin is not Origin.CONFIDENTIAL:
        needs = "Needs " + "; ".join(figure.missing[:3])
    return "\n".join(filter(None, [equation, figure.note, needs]))
