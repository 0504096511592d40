"""Where the log can be read in more than one way, so that a tester must look before confirming."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from stacktest.calc.analyzer_day.gases import CONVERTER, GASES
from stacktest.calc.analyzer_day.plateaus import STEP, Cylinders, near_a_cylinder, span_of, steady_stretches
from stacktest.calc.analyzer_day.proposals import APART
from stacktest.calc.analyzer_day.series import MINUTE, Series, clock_text
from stacktest.calc.analyzer_day.windows import DIRECT, RUN, SYSTEM, Window, chain, of_kind


def doubts(channels: Mapping[str, Series], cylinders: Cylinders, windows: Sequence[Window]) -> Iterator[str]:
    ordered = sorted(each for each in windows if each.kind in (RUN, DIRECT, SYSTEM))
    if alike := [
        str(run) for run in of_kind(windows, RUN) if _reads_like_a_cylinder(channels, cylinders, run)
    ]:
        yield (
            f"In {', '.join(alike)}, the stack gas reads like a calibration gas, so one may have been taken "
            "for the other. Compare each bias check's times with your notes."
        )
    for one, other in pairwise(ordered):
        if one.kind == other.kind == SYSTEM and other.start - one.end > APART:
            period = f"{clock_text(one.end)} to {clock_text(other.start)}"
            yield f"No run is proposed from {period}. Add any that was made."
    for gas in cylinders:
        yield from _unusual_checks(gas, ordered)
        yield from _stray_plateaus(channels[gas], cylinders, gas, windows)


def _reads_like_a_cylinder(channels: Mapping[str, Series], cylinders: Cylinders, run: Window) -> bool:
    """On every analyzer at once, since any other would tell them apart."""
    near = [near_a_cylinder(channels[gas].values, levels) for gas, levels in cylinders.items()]
    first, last = np.searchsorted(next(iter(channels.values())).times, [run.start, run.end])
    return bool(np.all(near, axis=0)[first:last].sum() > (last - first) / 10)


def _unusual_checks(gas: str, ordered: list[Window]) -> Iterator[str]:
    """Usual are one zero and one upscale gas between runs, after the day's calibration error test."""
    own = (each for each in ordered if each.kind == RUN or each.gas == gas)
    groups = [list(group) for is_run, group in groupby(own, lambda each: each.kind == RUN) if not is_run]
    for at, group in enumerate(groups):
        checks = group if at else of_kind(group, SYSTEM)
        if len(checks) > 2 or (checks and any(each.kind == DIRECT and each > checks[0] for each in group)):
            yield (
                f"{GASES[gas].symbol}, {clock_text(group[0].start)} to {clock_text(group[-1].end)}: "
                "a check or calibration seems to be repeated. Check each plateau's kind, and that none that "
                "failed is missing."
            )


def _stray_plateaus(
    series: Series, cylinders: Cylinders, gas: str, windows: Sequence[Window]
) -> Iterator[str]:
    """A check that fails badly is near no cylinder's value, and its repeat must not stand in for it."""
    span = span_of(cylinders[gas])
    # Not the converter check, since a mid gas that reads low may have been proposed as that.
    placed = [each for each in windows if each.gas == gas and each.kind != CONVERTER]
    for run in of_kind(windows, RUN):
        stack, after = series.values[series.positions(run.start, run.end)], chain(windows, run, gas).after
        if not (len(stack) and after):
            continue
        checked = max(each.end for each in after.values())
        mask = (series.times >= max(run.end, checked - 2 * APART)) & (series.times < checked)
        mask &= np.abs(series.values - np.median(stack)) > STEP * span + 2 * stack.std()
        mask &= ~near_a_cylinder(series.values, cylinders[gas])
        for arrives, leaves, start, end in steady_stretches(series, mask, span):
            taken = any(each.start < leaves and arrives < each.end for each in placed)
            if leaves - arrives >= MINUTE and not taken:
                yield (
                    f"{GASES[gas].symbol} holds at {series.average(start, end, 3):f} from "
                    f"{clock_text(arrives)} to {clock_text(leaves)}, near no bias gas's value. If that is a "
                    f"failed bias check after {run}, add its window in place of any other there."
                )
                break
