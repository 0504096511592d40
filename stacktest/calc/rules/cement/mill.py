"""Weighting the mill-on and mill-off means by the share of time in each state."""

from collections.abc import Mapping

from stacktest.calc.assessment import Assessment
from stacktest.calc.rule import Condition
from stacktest.calc.trace import Figure, Term, equation


@equation("W", "Weighted by mill time")
def mill_weighted(on: Term, off: Term, share: Term) -> Term:
    return on * share / 100 + off * (1 - share / 100)


def weighted(
    test: Assessment, means: Mapping[Condition, Figure], title: str, symbol: str, cite: str
) -> Figure:
    """`means` has one figure for each condition of the test."""
    if "normal" in means:
        return means["normal"].described(title=title, symbol=symbol)
    on = means["mill_on"].described(symbol=f"{symbol}(on)", scope=means["mill_on"].scope)
    off = means["mill_off"].described(symbol=f"{symbol}(off)", scope=means["mill_off"].scope)
    figure = mill_weighted(on, off, test.inputs.mill_on_share)
    return figure.described(title=f"{title}, weighted by mill time", symbol=symbol, cite=cite)
