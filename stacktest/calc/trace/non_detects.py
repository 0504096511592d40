"""The lowest that a result with non-detects can be, for where a higher value would help the source."""

from stacktest.calc.trace import Figure, Flag, Term, equation
from stacktest.calc.trace.figures import computed
from stacktest.calc.trace.terms import Operation


@equation("0", "Non-detect, counted as zero", cite="Lower bound")
def non_detect_as_zero(detection_limit: Term) -> Term:
    return 0 * detection_limit


def has_non_detects(figure: Figure) -> bool:
    return figure.flag in (Flag.BDL, Flag.DLL)


def lower_bound(figure: Figure) -> Figure:
    """The same working with each non-detect as zero. A typed DLL total does not say how much was found."""
    return _lowered(figure, {})


def _lowered(figure: Figure, done: dict[Figure, Figure]) -> Figure:
    if not has_non_detects(figure) or figure in done:
        return done.get(figure, figure)
    if figure.flag is Flag.BDL or figure.expression is None:
        bound = non_detect_as_zero(figure)
    else:
        expression = _substituted(figure.expression, done)
        name, title = f"{figure.name}_lower_bound", f"{figure.title}, non-detects as zero"
        bound = computed(name, title, figure.symbol, figure.unit, expression, cite=figure.cite)
    bound.basis, bound.scope = figure.basis, figure.scope
    done[figure] = bound
    return bound


def _substituted(term: Term, done: dict[Figure, Figure]) -> Term:
    if isinstance(term, Operation):
        return Operation(term.name, tuple(_substituted(operand, done) for operand in term.operands))
    return _lowered(term, done) if isinstance(term, Figure) else term
