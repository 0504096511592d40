"""Weighted sums and means, for use inside equations."""

from collections.abc import Sequence

from stacktest.calc.trace import Term, total


def weighted_sum(values: Sequence[Term], weights: Sequence[Term]) -> Term:
    return total(value * weight for value, weight in zip(values, weights, strict=True))


def weighted_mean(values: Sequence[Term], weights: Sequence[Term]) -> Term:
    return weighted_sum(values, weights) / total(weights)
