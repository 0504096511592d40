"""Charts as stand-alone SVG, for pages (served as images) and PDFs alike.

They are written directly: importing a plotting library would take longer than drawing a whole report's.
The only arithmetic here places marks; every printed result comes from its figure.
"""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from stacktest.calc.engine.tables import ResultRow
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.trace import Figure
from stacktest.calc.trace.verdicts import Direction, Outcome, Verdict
from stacktest.rendering import svg
from stacktest.rendering.svg import BLUE, INK, MUTED, PALE, RED, RULE, WIDTH
from stacktest.rendering.wording import amount, joined, shortened

_FILLS = {Outcome.COMPLIES: PALE, Outcome.EXCEEDS: "#e9aeb0", Outcome.INDETERMINATE: "#dcdfe3"}
_BAR_FROM, _BAR_TO, _ROW, _TOP = 205, 490, 31, 22


@dataclass(frozen=True)
class Point:
    day: date
    value: Decimal | float
    label: str = ""  # printed above the mark where there is room


def limits_chart(verdicts: Sequence[Verdict]) -> str:
    """Each result as a bar, scaled so that all limits fall on one line. Empty if none can be drawn."""
    shown = [way for verdict in verdicts for way in verdict.ways if _drawable(way)]
    if not shown:
        return ""
    shares = [_share(figure, way.limit) for way in shown for figure in (way.result, *_runs(way.result))]
    excused = [  # missed, where the other way to comply was not
        way
        for verdict in verdicts
        for way in verdict.ways
        if way.own_status is Outcome.EXCEEDS and verdict.status is not Outcome.EXCEEDS
    ]
    reach = min(max(1.2, max(shares) * 1.05), 2.5)
    marks = []
    for index, way in enumerate(shown):
        bound = "limit" if way.direction == "maximum" else "at least"
        runs = [_share(figure, way.limit) / reach for figure in _runs(way.result)]
        place = place_label(way.scope.location, way.scope.condition)
        elsewhere = any(other.title == way.title and other.scope[:2] != way.scope[:2] for other in shown)
        title = ("" if way in verdicts else "or: ") + joined(way.title, place if elsewhere else "")
        fill = _FILLS[Outcome.INDETERMINATE if way in excused else way.own_status]
        marks += _bar(index, title, _share(way.result, way.limit) / reach, runs, fill)
        marks += _beside(index, amount(way.result), f"{bound} {amount(way.limit)}")
    x, bottom = _along(1 / reach), _TOP + _ROW * len(shown)
    marks += [svg.line(x, _TOP - 4, x, bottom, RED, 1.5), svg.text(x, _TOP - 9, "Limit", "middle", RED)]
    return _bars_svg("Results against limits", marks, bottom, "Result")


def runs_chart(rows: Sequence[ResultRow]) -> str:
    """For results that have no limit: each average as a bar on a scale of its own, with its runs."""
    means = [(row, row.mean) for row in rows if row.mean and row.mean.value and row.mean.value > 0]
    marks = []
    for index, (row, mean) in enumerate(means):
        shares = [_share(figure, mean) for figure in _runs(mean)]
        reach = max([1, *shares]) * 1.1
        title = joined(row.pollutant, row.title.lower())
        marks += _bar(index, title, 1 / reach, [share / reach for share in shares], PALE)
        marks += _beside(index, amount(mean), "average of the runs")
    return _bars_svg("Results by run", marks, _TOP + _ROW * len(means), "Average") if means else ""


def history_chart(
    points: Sequence[Point],
    limit: Decimal | float | None = None,
    *,
    unit: str = "",
    title: str = "Results over time",
    direction: Direction = "maximum",
) -> str:
    """Results by date, all in `unit`, against a limit. Empty with no points."""
    if not points:
        return ""
    points = sorted(points, key=lambda point: point.day)
    left, right, top, bottom = 70, WIDTH - 20, 34, 226
    ticks = svg.ticks([float(point.value) for point in points] + ([] if limit is None else [float(limit)]))
    first, span = points[0].day, (points[-1].day - points[0].day).days

    def x(day: date) -> float:
        return left + 40 + (right - left - 80) * ((day - first).days / span if span else 0.5)

    def y(value: Decimal | float) -> float:
        return bottom - (bottom - top) * (float(value) - ticks[0]) / (ticks[-1] - ticks[0])

    marks = [svg.text(left, 16, shortened(joined(title, unit), 100), color=INK)]
    for tick in ticks:
        marks += [
            svg.line(left, y(tick), right, y(tick), RULE),
            svg.text(left - 6, y(tick) + 4, svg.number(tick), "end"),
        ]
    path = " ".join(f"{x(point.day):.1f},{y(point.value):.1f}" for point in points)
    marks.append(f'<polyline points="{path}" fill="none" stroke="{BLUE}" stroke-width="1.2"/>')
    labeled = -math.inf
    for point in points:
        across, up = x(point.day), y(point.value)
        if len(points) <= 60:
            marks.append(svg.dot(across, up))
        if across - labeled >= 75:
            labeled = across
            marks.append(svg.line(across, bottom, across, bottom + 4, MUTED))
            marks.append(svg.text(across, bottom + 17, f"{point.day:%m/%d/%Y}", "middle"))
            marks.append(svg.text(across, up - 8, shortened(point.label, 14), "middle", INK))
    if limit is not None:
        name = f"{'Limit' if direction == 'maximum' else 'Minimum'} {svg.number(limit)}"
        marks += [
            svg.line(left, y(limit), right, y(limit), RED, 1.5),
            svg.text(right, y(limit) - 5, name, "end", RED),
        ]
    return svg.document(title, marks, bottom + 26)


def _drawable(verdict: Verdict) -> bool:
    return verdict.result.value is not None and bool(verdict.limit.value)


def _runs(result: Figure) -> list[Figure]:
    """The run results of which this is the average, if it is one."""
    while isinstance(result.expression, Figure):
        result = result.expression
    if getattr(result.expression, "name", "") != "mean":
        return []
    return [figure for figure in result.inputs if figure.value is not None and figure.unit == result.unit]


def _share(figure: Figure, whole: Figure) -> float:
    assert figure.value is not None and whole.value
    return float(figure.value / whole.value)


def _along(share: float) -> float:
    return _BAR_FROM + (_BAR_TO - _BAR_FROM) * min(max(share, 0), 1)


def _bar(index: int, title: str, share: float, runs: list[float], fill: str) -> list[str]:
    middle = _TOP + _ROW * (index + 0.5)
    lines = textwrap.wrap(title, 33, max_lines=2, placeholder="…")
    marks = [
        svg.text(0, middle + 10 - 6 * len(lines) + 12 * at, line, color=INK) for at, line in enumerate(lines)
    ]
    marks.append(svg.line(0, middle + _ROW / 2, WIDTH, middle + _ROW / 2, RULE, 0.6))
    length = _along(share) - _BAR_FROM
    marks.append(f'<rect x="{_BAR_FROM}" y="{middle - 8}" width="{length:.1f}" height="16" fill="{fill}"/>')
    if share > 1:  # the bar runs off the scale
        marks.append(f'<path d="M{_BAR_TO} {middle - 8}l8 8l-8 8z" fill="{fill}"/>')
    return marks + [svg.dot(_along(run), middle) for run in runs if run <= 1]


def _beside(index: int, upper: str, lower: str) -> list[str]:
    middle = _TOP + _ROW * (index + 0.5)
    return [
        svg.text(WIDTH, middle - 2, shortened(upper, 44), "end", INK, 10.5 if len(upper) < 33 else 8.5),
        svg.text(WIDTH, middle + 11, shortened(lower, 50), "end", size=9.5 if len(lower) < 38 else 8),
    ]


def _bars_svg(title: str, marks: list[str], bottom: float, bar_name: str) -> str:
    key = [
        svg.line(_BAR_FROM, _TOP - 4, _BAR_FROM, bottom, MUTED),
        f'<rect x="{_BAR_FROM}" y="{bottom + 9}" width="18" height="9" fill="{PALE}"/>',
        svg.text(_BAR_FROM + 23, bottom + 17, bar_name),
    ]
    if any(mark.startswith("<circle") for mark in marks):
        key += [svg.dot(_BAR_FROM + 85, bottom + 13.5), svg.text(_BAR_FROM + 94, bottom + 17, "Run")]
    return svg.document(title, marks + key, bottom + 24)
