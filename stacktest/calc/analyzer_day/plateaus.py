"""Finds where an analyzer held steady near a cylinder's value. Floats serve, since a person confirms it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stacktest.calc.analyzer_day.gases import CONVERTER, ZERO, Cylinder
from stacktest.calc.analyzer_day.series import MINUTE, Series

NEAR = 0.10  # of the span: twice what a bias check allows, so that a failed check is found too
STEADY = 0.005  # of the span
STEP, LARGE_STEP = 0.03, 0.15  # of the span
HELD_FOR = 30  # seconds, and at least two readings
LONGEST = 20 * MINUTE  # a longer stretch near a cylinder's value is stack gas or air
_CONVERTED = (0.7, 1.1)  # of the NO₂ cylinder's value
_USUALLY_CONVERTED = 0.96

Cylinders = Mapping[str, Mapping[str, Cylinder]]  # by gas, then level


class Plateau(NamedTuple):
    arrives: int  # the readings settle
    leaves: int
    gas: str
    level: str
    start: int  # the steadiest part
    end: int

    def overlaps(self, other: "Plateau") -> bool:
        return self.arrives < other.leaves and other.arrives < self.leaves


def span_of(levels: Mapping[str, Cylinder]) -> float:
    return max(float(cylinder.certified) for level, cylinder in levels.items() if level != CONVERTER)


def is_steady(values: np.ndarray, span: float) -> bool:
    half = len(values) // 2
    if not half:
        return False
    return max(values.std(), abs(values[:half].mean() - values[-half:].mean())) <= STEADY * span


def find_plateaus(channels: Mapping[str, Series], cylinders: Cylinders) -> list[Plateau]:
    """A cylinder flows while every analyzer that it calibrates agrees, and a zero gas while no other flows.

    That tells the zero gas from another analyzer's upscale gas. Where they never agree, each is read alone.
    """
    near = {
        (gas, level): _near(channels[gas].values, level, levels)
        for gas, levels in cylinders.items()
        for level in levels
    }
    agreeing: dict[str, np.ndarray] = {}
    holds: dict[str, set[str]] = {}
    for (gas, level), mask in near.items():
        name = cylinders[gas][level].name
        agreeing[name] = agreeing.get(name, mask) & mask
        if level != ZERO:
            holds.setdefault(name, set()).add(gas)

    def plateaus(gas: str, level: str, mask: np.ndarray) -> list[Plateau]:
        held = steady_stretches(channels[gas], mask, span_of(cylinders[gas]))
        found = (Plateau(arrives, leaves, gas, level, start, end) for arrives, leaves, start, end in held)
        brief = (each for each in found if level == ZERO or each.leaves - each.arrives <= LONGEST)
        return [each for each in brief if _is_a_step(each, channels, cylinders)]

    still = np.all([_is_still(channels[gas], span_of(levels)) for gas, levels in cylinders.items()], axis=0)

    found = []
    for (gas, level), alone in near.items():
        name = cylinders[gas][level].name
        if name in holds:
            # The other analyzers' zeros, or their steps, set it off from stack gas of about the same value.
            zeros = [near[other, ZERO] for other in cylinders if other not in holds[name]]
            held: list[Plateau] = []
            for also in (zeros, [still], []) if zeros else ([],):
                wider = plateaus(gas, level, np.all([agreeing[name], *also], axis=0))
                held += [each for each in wider if not any(map(each.overlaps, held))]
        else:
            held = plateaus(
                gas, level, np.all([agreeing[name], *(~agreeing[each] for each in holds)], axis=0)
            )
        found += held or plateaus(gas, level, alone)
    return sorted(_with_one_converter_check(list(_without_idle_time(found)), channels, cylinders))


def _is_still(series: Series, span: float) -> np.ndarray:
    lag = max(1, round(HELD_FOR / series.interval))
    earlier = series.values[np.maximum(np.arange(len(series.values)) - lag, 0)]
    return ~(np.abs(series.values - earlier) > LARGE_STEP * span)


def _without_idle_time(found: list[Plateau]) -> Iterator[Plateau]:
    """Air or a clean stack reads zero too. Of a long zero only the end counts, if an upscale gas follows."""
    for each in found:
        if each.leaves - each.arrives <= LONGEST:
            yield each
        elif any(other.level != ZERO and 0 <= other.arrives - each.leaves <= 3 * MINUTE for other in found):
            yield each._replace(arrives=each.leaves - 4 * MINUTE)


def _is_a_step(plateau: Plateau, channels: Mapping[str, Series], cylinders: Cylinders) -> bool:
    """A valve makes a step on each side, one of them large. Stack gas drifts past a cylinder's value."""

    def step(gas: str, side: slice) -> float:
        beside, held = channels[gas].values[side], channels[gas].average(plateau.start, plateau.end)
        beside = beside[~np.isnan(beside)]
        if held is None or not len(beside):
            return STEP if gas == plateau.gas else 0
        return float(np.percentile(np.abs(beside - float(held)), 75) / span_of(cylinders[gas]))

    series = channels[plateau.gas]
    first, last = np.searchsorted(series.times, [plateau.arrives, plateau.leaves])
    count = max(1, round(2 * MINUTE / series.interval))  # by rows, so as to look across a gap
    sides = slice(max(first - count, 0), first), slice(last, last + count)
    steps = [max(step(gas, side) for gas in cylinders) for side in sides]
    return min(steps) >= STEP and max(steps) >= LARGE_STEP


def _with_one_converter_check(
    found: list[Plateau], channels: Mapping[str, Series], cylinders: Cylinders
) -> list[Plateau]:
    """NO₂ often reads near the mid gas. Such a plateau is the converter's only if it is clearly nearer."""

    def distance(plateau: Plateau) -> float:
        expected = float(cylinders[plateau.gas][plateau.level].certified)
        expected *= _USUALLY_CONVERTED if plateau.level == CONVERTER else 1
        return abs(float(channels[plateau.gas].average(plateau.start, plateau.end) or 0) - expected)

    others = [each for each in found if each.level != CONVERTER]
    rivals = {
        each: [other for other in others if other.gas == each.gas and other.overlaps(each)]
        for each in found
        if each.level == CONVERTER
    }
    clear = [each for each in rivals if all(distance(other) > 3 * distance(each) for other in rivals[each])]
    if not clear:
        return others
    best = min(clear, key=distance)
    return [best, *(each for each in others if each not in rivals[best])]


def _near(values: np.ndarray, level: str, levels: Mapping[str, Cylinder]) -> np.ndarray:
    certified = float(levels[level].certified)
    if level == CONVERTER:
        return (values >= _CONVERTED[0] * certified) & (values <= _CONVERTED[1] * certified)
    others = (float(each.certified) for name, each in levels.items() if name not in (level, CONVERTER))
    reach = min([NEAR * span_of(levels), *(abs(other - certified) / 2 for other in others)])
    return np.abs(values - certified) < reach


def near_a_cylinder(values: np.ndarray, levels: Mapping[str, Cylinder]) -> np.ndarray:
    return np.any([_near(values, level, levels) for level in levels if level != CONVERTER], axis=0)


def steady_stretches(series: Series, mask: np.ndarray, span: float) -> Iterator[tuple[int, int, int, int]]:
    times, step = series.times, series.interval
    joined = mask[:-1] & mask[1:] & (np.diff(times) <= max(5, 1.5 * step))
    edges = np.flatnonzero(np.diff(joined, prepend=False, append=False))
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        lasted = times[last] + step - times[first]
        if lasted < HELD_FOR:
            continue
        count = max(2, round(HELD_FOR * (last + 1 - first) / lasted))
        parts = sliding_window_view(series.values[first : last + 1], count)
        spreads = parts.std(axis=1).round(9)
        steady = np.flatnonzero(spreads <= STEADY * span)
        # Two gases of about the same value may follow each other.
        steps = np.flatnonzero(np.abs(np.diff(parts[steady].mean(axis=1))) > STEP * span) + 1
        for level in np.split(steady, steps) if len(steady) else ():
            latest = level[::-1][: 2 * count]  # a zero gas may follow air without a step
            best = latest[spreads[latest].argmin()]
            arrives, leaves = times[first + level[0]], times[first + level[-1] + count - 1] + step
            if is_steady(parts[best], span):
                start, end = times[first + best], times[first + best + count - 1] + step
                yield int(arrives), int(leaves), int(start), int(np.ceil(end))
