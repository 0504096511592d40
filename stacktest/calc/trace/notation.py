"""Renderings of an expression: in symbols, with the numbers in, and as a spreadsheet formula."""

from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_HALF_UP

from stacktest.calc.trace.figures import Figure, Flag, Origin, computed
from stacktest.calc.trace.rounding import DISPLAY_DIGITS, display, to_places
from stacktest.calc.trace.terms import Constant, Operation, Term

WORKING_DIGITS = 6
PRECEDENCE = {"<": 0, "<=": 0, ">": 0, ">=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4
_LONGEST_LIST = 6
_SHOWN_AS = {"sum": "Σ", "mean": "average"}
OF_LISTS = ("sum", "mean", "min", "max")
_CALIBRATION_UNITS = ("% of span", "% of gas")


def figure_text(figure: Figure, digits: int = DISPLAY_DIGITS, *, flagged: bool = True) -> str:
    """The value as people read it: entries as typed, results to `digits` figures, non-detects marked."""
    if figure.value is None:
        return "confidential" if figure.origin is Origin.CONFIDENTIAL else "incomplete"
    if digits == DISPLAY_DIGITS:
        digits = figure.digits or digits
    as_written = figure.unit == "points" or _is_written(figure, str(figure.value))
    text = (
        f"{figure.value:f}"
        if as_written
        else display(figure.value, digits, trim=DISPLAY_DIGITS < digits != figure.digits)
    )
    if (
        figure.unit in _CALIBRATION_UNITS
        and digits == DISPLAY_DIGITS
        and abs(figure.value) < 1
        and not as_written
    ):
        text = f"{to_places(figure.value, 2, ROUND_HALF_UP) + 0:f}"  # adding 0 takes the sign off -0.00
    if flagged and figure.flag is Flag.BDL:
        return f"<{text} BDL" if figure.value else f"{text} BDL"  # dioxin non-detects may count as zero
    return f"{text} DLL" if flagged and figure.flag is Flag.DLL else text


def _is_written(term: Term, digits: str) -> bool:
    """Whether these digits were typed or printed somewhere, and since only restated or picked out."""
    if isinstance(term, Operation):
        picked_from = {"if": term.operands[1:], "min": term.operands, "max": term.operands}
        return any(_is_written(operand, digits) for operand in picked_from.get(term.name, ()))
    assert isinstance(term, Figure | Constant)
    if str(term.value) != digits:
        return False
    if isinstance(term, Constant):
        return len(term.value.as_tuple().digits) <= WORKING_DIGITS
    return (
        term.origin is not Origin.COMPUTED
        if term.expression is None
        else _is_written(term.expression, digits)
    )


def primes(expression: Term) -> dict[Figure, str]:
    """Marks for inputs that share a symbol, such as two rows' V′ − V. A list's terms are each taken alone."""
    marks: dict[Figure, str] = {}
    parts = [expression]
    for part in parts:
        sharing: dict[str, dict[Figure, None]] = {}
        pending = [part]
        for term in pending:
            if isinstance(term, Figure):
                sharing.setdefault(term.symbol, {})[term] = None
            elif isinstance(term, Operation):
                (parts if term.name in OF_LISTS else pending).extend(term.operands)
        for figures in sharing.values():
            if len(figures) > 1:
                by_row = sorted(figures, key=lambda figure: figure.row.position if figure.row else -1)
                marks |= {figure: "′" * count for count, figure in enumerate(by_row)}
    return marks


class Notation:
    """Writes an expression in symbols, with the brackets it needs. Subclasses change the parts."""

    SIGNS = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "^": "^"}
    SIGNS |= {"<": " < ", "<=": " ≤ ", ">": " > ", ">=": " ≥ "}

    primes: Mapping[Figure, str] = {}

    def equation(self, expression: Term) -> str:
        """A figure's whole expression, in which no two inputs look alike."""
        self.primes = primes(expression)
        return self.write(expression)

    def write(self, term: Term) -> str:
        if isinstance(term, Figure):
            return self.figure(term)
        if isinstance(term, Constant):
            return self.constant(term)
        assert isinstance(term, Operation)
        if term.name in PRECEDENCE:
            return self.infix(term.name, *term.operands)
        return self.call(term.name, term.operands)

    def figure(self, figure: Figure) -> str:
        return figure.symbol + self.primes.get(figure, "")

    def constant(self, constant: Constant) -> str:
        return constant.symbol or display(constant.value, WORKING_DIGITS + 1, trim=True)

    def infix(self, sign: str, left: Term, right: Term) -> str:
        binding = PRECEDENCE[sign]
        left_needs = binding + 1 if sign == "^" else binding
        right_needs = binding if sign in "+*" else binding + 1
        return self.operand(left, left_needs) + self.SIGNS[sign] + self.operand(right, right_needs)

    def operand(self, term: Term, needs: int) -> str:
        text = self.write(term)
        binding = PRECEDENCE.get(term.name, _ATOM) if isinstance(term, Operation) else _ATOM
        return f"({text})" if binding < needs or (needs > 0 and text.startswith("-")) else text

    def call(self, name: str, operands: Sequence[Term]) -> str:
        if name == "root":
            return "√" + self.operand(operands[0], _ATOM)
        if name == "abs":
            return f"|{self.write(operands[0])}|"
        if name == "if":
            return "({1} if {0}, otherwise {2})".format(*map(self.write, operands))
        return f"{_SHOWN_AS.get(name, name)}({', '.join(self.listed(operands))})"

    def listed(self, operands: Sequence[Term]) -> list[str]:
        """Like terms are written once: Σ(C × Q), not one term for each row."""
        return list(dict.fromkeys(map(self.write, operands)))


class Substituted(Notation):
    """The equation with the numbers in."""

    def figure(self, figure: Figure) -> str:
        return "?" if figure.value is None else figure_text(figure, WORKING_DIGITS, flagged=False)

    def constant(self, constant: Constant) -> str:
        return display(constant.value, WORKING_DIGITS + 1, trim=True)

    def call(self, name: str, operands: Sequence[Term]) -> str:
        if name == "if" and (holds := computed("", "", "", "", operands[0]).value) is not None:
            condition, taken, other = operands if holds else (operands[0], operands[2], operands[1])
            if "?" in self.write(other):  # It needs no input, so none should look missing.
                return f"({self.write(taken)}, as {self.write(condition)}{'' if holds else ' is false'})"
        return super().call(name, operands)

    def listed(self, operands: Sequence[Term]) -> list[str]:
        if len(operands) <= _LONGEST_LIST:
            return list(map(self.write, operands))
        skipped = f"… {len(operands) - 4} more …"
        return [*map(self.write, operands[:3]), skipped, self.write(operands[-1])]


class Formula(Notation):
    """A spreadsheet formula. `references` gives the cells of figures, joined into ranges if it can."""

    SIGNS = {sign: sign for sign in PRECEDENCE}
    _FUNCTIONS = {"root": "SQRT", "mean": "AVERAGE"}

    def __init__(self, references: Callable[[Sequence[Figure]], list[str]]) -> None:
        self.references = references

    def figure(self, figure: Figure) -> str:
        return self.references([figure])[0]

    def constant(self, constant: Constant) -> str:
        return repr(float(constant.value)).removesuffix(".0").upper()

    def call(self, name: str, operands: Sequence[Term]) -> str:
        figures = [operand for operand in operands if isinstance(operand, Figure)]
        all_figures = name != "if" and len(figures) == len(operands)
        arguments = self.references(figures) if all_figures else map(self.write, operands)
        return f"{self._FUNCTIONS.get(name, name.upper())}({','.join(arguments)})"
