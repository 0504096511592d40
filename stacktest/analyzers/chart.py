"""The day's readings as lines. The page's script lays the windows over them."""

from typing import Any

import numpy as np

from stacktest.analyzers.selectors import LOGGER, MONITOR, Day
from stacktest.calc.analyzer_day.series import MINUTE, Series

COLUMNS = 2880  # each shows its lowest and highest reading, so no spike is lost
HEIGHT = 1000


def chart(day: Day) -> dict[str, Any]:
    log = day.logs[LOGGER]
    start, end = int(log.times[0]) // MINUTE * MINUTE, (int(log.times[-1]) // MINUTE + 1) * MINUTE
    gases, uses = {heading: gas for gas, heading in day.headings.items()}, day.uses(LOGGER)
    lanes = []
    for heading in uses or log.channels:
        series, gas = log.channels[heading], gases.get(heading, "")
        valid = series.values[~np.isnan(series.values)]
        low, high = (min(0, valid.min()), valid.max()) if len(valid) else (0, 1)
        frame = start, end, low, high if high > low else low + 1
        lane = {
            "heading": heading,
            "gas": gas,
            "range": f"{low:,.4g} to {high:,.5g}",
            "path": _path(series, 0, *frame),
        }
        for other in (
            other for other, use in day.audited.items() if use == gas and _is_like(day, other, gas)
        ):
            lane["monitor"] = _path(day.logs[MONITOR].channels[other], day.offset(MONITOR), *frame)
        lanes.append(lane)
    return {"start": start, "seconds": end - start, "height": HEIGHT, "lanes": lanes}


def _is_like(day: Day, heading: str, gas: str) -> bool:
    """Whether the monitor's column can be drawn on the analyzer's scale."""
    basis = day.monitor_entry(heading, "unit"), day.monitor_entry(heading, "corrected_to")
    return basis == (day.entries.get(f"{gas}-unit"), "")


def _path(series: Series, ahead: int, start: int, end: int, low: float, high: float) -> str:
    """The line is broken where there are no readings."""
    shown = series.positions(start + ahead, end + ahead)
    if not len(shown):
        return ""
    seconds = series.times[shown] - ahead - start
    heights = HEIGHT * (0.95 - 0.9 * (series.values[shown] - low) / (high - low))
    breaks = np.diff(seconds, prepend=-np.inf) > max(MINUTE / 2, 1.5 * series.interval)
    firsts = np.flatnonzero(breaks | (np.diff(seconds * COLUMNS // (end - start), prepend=-1) > 0))
    parts = seconds[firsts], np.maximum.reduceat(heights, firsts), np.minimum.reduceat(heights, firsts)
    points = zip(breaks[firsts].tolist(), *(part.astype(int).tolist() for part in parts), strict=True)
    return "".join(f"{'M' if broken else 'L'}{x} {one}V{other}" for broken, x, one, other in points)
