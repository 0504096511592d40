"""Weighting the mill-on and mill-off means by the share of time in each state."""

from collections.abc import Mapping

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.rules.cement.sheets import CementProfile
from stacktest.calc.trace import Figure, Term, equation


@equation("W", "Weighted by mill time")
def mill_weighted(on: Term, off: Term, share: Term) -> Term:
    return on * share / 100 + off * (1 - share / 100)


def weighted(test: Assessment, means: Mapping[str, Figure], title: str, symbol: str, cite: str) -> Figure:
    """`means` has one figure for each condition tested."""
    if len(means) == 1:
        return test.add(*means.values()).described(title=title, symbol=symbol)
    on, off = (
        test.add(means[f"mill_{state}"]).described(
            symbol=f"{symbol}({state})", scope=means[f"mill_{state}"].scope
        )
        for state in ("on", "off")
    )
    figure = mill_weighted(on, off, test.inputs.mill_on_share)
    return figure.described(title=f"{title}, weighted by mill time", symbol=symbol, cite=cite)


def mill_fields(profile: CementProfile) -> tuple[str, ...]:
    return ("mill_on_share",) if len(profile.conditions) > 1 else ()
