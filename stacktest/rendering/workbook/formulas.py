"""Turns a figure's expression into a formula over the cells of the workbook."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from stacktest.calc.trace import Figure, Term
from stacktest.calc.trace.figures import computed
from stacktest.calc.trace.notation import OF_LISTS, PRECEDENCE, Formula
from stacktest.calc.trace.terms import Operation
from stacktest.rendering.workbook.pages import Address, Difference, Live, Page

AGREEMENT = "1E-9"  # relative; binary arithmetic differs from the engine's decimal far below this
# Excel takes 255 arguments and 8,192 characters; nobody can read a formula near either.
_MOST_ARGUMENTS = 100
_LONGEST = 2000


class Formulas(Formula):
    """A formula that would be too long has its terms worked out on the `overflow` page."""

    def __init__(self, homes: dict[Figure, Address], overflow: Page) -> None:
        super().__init__(self._references)
        self._homes = homes
        self._overflow = overflow
        self._page = overflow
        self._subject = ""

    def of(self, figure: Figure, page: Page) -> str:
        expression = figure.expression
        assert expression is not None
        self._page, self._subject = page, figure.title
        text = self.write(expression)
        if isinstance(expression, Operation) and PRECEDENCE.get(expression.name) == 0:
            return f"=IF({text},1,0)"  # SUM would skip a cell that holds TRUE
        return f"={text}"

    def echo(self, figure: Figure, page: Page) -> str:
        self._page = page
        return f"={self.figure(figure)}"

    def call(self, name: str, operands: Sequence[Term]) -> str:
        text = super().call(name, operands)
        if name in OF_LISTS and (len(text) > _LONGEST or text.count(",") > _MOST_ARGUMENTS):
            terms = [self._set_apart(operand) for operand in operands]
            return super().call(name, terms)
        return text

    def _set_apart(self, term: Term) -> Figure:
        figure = computed("term", self._subject, "", "", term)
        self._homes[figure] = Address(self._overflow, len(self._overflow.rows), 1)
        self._overflow.add(self._subject, Live(figure))
        return figure

    def _references(self, figures: Sequence[Figure]) -> list[str]:
        # Only a branch not taken can name a figure with no value. A blank there would count as zero.
        if any(figure.value is None for figure in figures):
            return ["NA()"]
        spans: list[list[Address]] = []
        for figure in figures:
            home = self._homes[figure]
            if spans and _continues(spans[-1][0], spans[-1][1], home):
                spans[-1][1] = home
            else:
                spans.append([home, home])
        return [
            ("" if first.page is self._page else f"'{first.page.name}'!") + xl_range(*first[1:], *last[1:])
            for first, last in spans
        ]


def _continues(first: Address, last: Address, then: Address) -> bool:
    down = first.column == then.column == last.column and then.row == last.row + 1
    across = first.row == then.row == last.row and then.column == last.column + 1
    return then.page is last.page and (down or across)


def difference(figure: Figure, row: int, live_column: int, reported_column: int) -> str:
    live, reported = xl_rowcol_to_cell(row, live_column), xl_rowcol_to_cell(row, reported_column)
    allowed = f"{AGREEMENT}*ABS({reported})" if figure.value else AGREEMENT
    return f"=IF(ABS({live}-{reported})<={allowed},0,{live}-{reported})"


def difference_ranges(page: Page) -> tuple[list[str], int]:
    """The page's difference cells as unbroken ranges, and how many cells they hold."""
    places = sorted(
        (column, row)
        for row, column, cell in page.cells()
        if isinstance(cell, Difference) and cell.figure.value is not None
    )
    spans: list[list[int]] = []
    for column, row in places:
        if spans and spans[-1][2:] == [row - 1, column]:
            spans[-1][2] = row
        else:
            spans.append([row, column, row, column])
    return [xl_range(*span) for span in spans], len(places)


def differing(page: Page) -> str:
    """Counts by what agrees, so that a formula that has turned into an error counts as differing."""
    ranges, count = difference_ranges(page)
    return f"={count}" + "".join(f"-COUNTIF('{page.name}'!{cells},0)" for cells in ranges)
