"""A monitor's averages over time, with the limit, the mill's state and the gaps, as SVG."""

from collections.abc import Iterable
from datetime import datetime

import numpy as np
import pandas as pd
from django.template.loader import render_to_string

from stacktest.calc.averaging import Verdict
from stacktest.calc.averaging.channel import Floats, Integers, epoch_minute
from stacktest.calc.averaging.timeline import runs
from stacktest.monitoring.models import Event
from stacktest.monitoring.series import Series, minutes
from stacktest.rendering import svg

_LEFT, _RIGHT, _TOP, _BOTTOM, _STRIP = 92, 890, 30, 250, 15


def chart_svg(series: Series, start: datetime, end: datetime, downtime: Iterable[Event], units: str) -> str:
    rows = series.between(start, end).rows
    opens, closes = epoch_minute(start), epoch_minute(end)

    def x(minute: Integers) -> Floats:
        return _LEFT + (np.clip(minute, opens, closes) - opens) / (closes - opens) * (_RIGHT - _LEFT)

    since, until = minutes(rows["since"]), minutes(rows["end"])
    value = np.where(rows["complete"], rows["value"], np.nan)
    limits = [rows[name].to_numpy() for name in ("maximum", "minimum")]
    drawn = np.concatenate([value, *limits])
    drawn = drawn[np.isfinite(drawn)]
    ticks = svg.ticks([float(drawn.min()), float(drawn.max())], with_zero=False) if len(drawn) else [0.0, 1.0]

    def y(level: Floats) -> Floats:
        return _BOTTOM - (level - ticks[0]) / (ticks[-1] - ticks[0]) * (_BOTTOM - _TOP)

    across, up = x((since + until) // 2), y(value)
    over = (rows["verdict"] == Verdict.EXCEEDS.value).to_numpy()
    gaps = np.array([[epoch_minute(event.start), epoch_minute(event.end)] for event in downtime], np.int64)
    strips = {"Raw mill off": series.mill_off, "Unit off": series.idle, "No valid data": gaps.reshape(-1, 2)}
    if not len(series.mill_off):
        del strips["Raw mill off"]
    days = [(x(np.array(epoch_minute(day))), text) for day, text in _days(start, end)]
    context = {
        "height": _BOTTOM + 28 + _STRIP * len(strips),
        "units": "".join(filter(str.isprintable, units)),
        "levels": [
            (f"{at:.1f}", f"{tick:,.10g}") for at, tick in zip(y(np.array(ticks)), ticks, strict=True)
        ],
        "days": [(f"{at:.1f}", text) for at, text in days if at < _RIGHT - 20],
        "line": _line(across, up, since[1:] > until[:-1]),
        "limit": "".join(_steps(x(since), x(until), y(limit)) for limit in limits),
        "over": _unique(f"M{a:.0f} {b - 4:.0f}l4 7h-8z" for a, b in zip(across[over], up[over], strict=True)),
        "strips": [
            (_BOTTOM + 24 + _STRIP * at, name, _bars(x(spans)))
            for at, (name, spans) in enumerate(strips.items())
        ],
    }
    return render_to_string("monitoring/chart.svg", context)


def _unique(marks: Iterable[str]) -> str:
    return "".join(dict.fromkeys(marks))


def _line(across: Floats, up: Floats, apart: np.ndarray) -> str:
    """Broken at each gap. Where points crowd, each pixel keeps its highest and lowest, so no peak is lost."""
    missing = np.isnan(up)
    stretch = np.cumsum(missing | np.concatenate([[False], apart])[: len(up)])
    points = pd.DataFrame({"x": across, "y": up, "stretch": stretch})[~missing]
    by_pixel = points.groupby(points["x"].round())["y"]
    points = points.loc[np.union1d(by_pixel.idxmin(), by_pixel.idxmax())]
    starts = points["stretch"].diff() != 0
    return "".join(
        f"M{a:.1f} {b:.1f}h0.1" if first else f"L{a:.1f} {b:.1f}"
        for a, b, first in zip(points["x"], points["y"], starts, strict=True)
    )


def _steps(left: Floats, right: Floats, level: Floats) -> str:
    """A level ends where it changes, and at a gap wide enough to see."""
    changes = np.diff(np.nan_to_num(level, nan=-1), prepend=0) != 0
    changes[1:] |= left[1:] - right[:-1] > 3
    first, stop = runs(np.cumsum(changes))
    return _unique(
        f"M{left[a]:.1f} {level[a]:.1f}H{right[b - 1]:.1f}"
        for a, b in zip(first, stop, strict=True)
        if np.isfinite(level[a])
    )


def _bars(spans: Floats) -> str:
    inside = spans[spans[:, 1] > spans[:, 0]]
    return _unique(f"M{a:.1f} 0h{max(b - a, 0.8):.1f}v9H{a:.1f}z" for a, b in inside)


def _days(start: datetime, end: datetime) -> list[tuple[datetime, str]]:
    days = pd.date_range(start, end, freq="D", inclusive="left")
    if len(days) > 75:
        months = days[days.day == 1]
        return [(month, f"{month:%b %Y}") for month in months[:: len(months) // 13 + 1]]
    return [(day, f"{day:%b} {day.day}") for day in days[:: len(days) // 12 + 1]]
