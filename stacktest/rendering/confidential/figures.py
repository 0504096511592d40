"""Decides which figures and checks of an evaluation would give a confidential entry away."""

from collections.abc import Collection
from dataclasses import replace

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.trace import Figure, Origin
from stacktest.calc.trace.checks import Check
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.unit_text import unit_text
from stacktest.rendering.confidential.claims import judged, key_of
from stacktest.rendering.confidential.mentions import WITHHELD


def withheld_figures(
    evaluation: Evaluation, blind: Evaluation, keys: Collection[str], claimable: Collection[str]
) -> set[Figure]:
    """The claimed entries, and all that is worked out from them with no emission data.

    That takes in conversions, averages and an operating limit that is such an average. `blind` is the test
    evaluated without the claimed entries. Every entry that is not `claimable` is emission data.
    """
    public = set(judged(evaluation))
    withheld: set[Figure] = set()
    measured: set[Figure] = set()
    for figure in evaluation.figures.values():
        inputs = figure.inputs
        if (figure.source and key_of(figure.source) not in claimable) or not measured.isdisjoint(inputs):
            measured.add(figure)
        if figure in public or figure.value is None:
            continue
        if figure.expression is None:
            hidden = key_of(figure.source) in keys if figure.source else _needs_claimed(figure, blind)
        else:
            # A choice between branches, or a minimum or maximum, may hand an input on unchanged.
            restated = any(each in withheld and each.value == figure.value != 0 for each in inputs)
            hidden = restated or (figure not in measured and not withheld.isdisjoint(inputs))
        if hidden:
            withheld.add(figure)
            measured.discard(figure)
    return withheld


def _needs_claimed(figure: Figure, blind: Evaluation) -> bool:
    """For a number that was counted or looked up outside the trace."""
    twin = blind.figures.get(figure.id)
    return figure.origin is not Origin.CITED and (twin is None or twin.value != figure.value)


def public_check(check: Check, twin: Check | None, withheld: set[Figure], keys: Collection[str]) -> Check:
    """Its status stays. Its words stay if they are the same without the claimed entries."""
    observed, criterion = (
        getattr(check, part) if twin and getattr(twin, part) == getattr(check, part) else WITHHELD
        for part in ("observed", "criterion")
    )
    if check.figure in withheld or key_of(check.cell) in keys:
        observed = WITHHELD
    elif (
        check.figure
        and unit_text(check.observed) == f"{figure_text(check.figure)} {check.figure.unit_label}".strip()
    ):
        observed = check.observed
    return replace(check, observed=observed, criterion=criterion if check.criterion else "")
