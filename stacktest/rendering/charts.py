"""Charts as stand-alone SVG, for pages (served as images) and PDFs alike.

They are written directly: importing a plotting library would take longer than drawing a whole report's.
The only arithmetic here places marks; every printed result comes from its figure.
"""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from html import escape

from stacktest.calc.rule import place_label
from stacktest.calc.tables import ResultRow
from stacktest.calc.trace import Figure
from stacktest.calc.trace.rounding import display
from stacktest.calc.trace.verdicts import Direction, Outcome, Verdict
from stacktest.rendering.wording import amount, joined, shortened

WIDTH = 680
_INK, _MUTED, _RULE, _BLUE, _PALE, _RED = "#1b2530", "#566370", "#d5dbe1", "#1f4e79", "#a9c3dc", "#a4262c"
_FILLS = {Outcome.COMPLIES: _PALE, Outcome.EXCEEDS: "#e9aeb0", Outcome.INDETERMINATE: "#dcdfe3"}
_BAR_FROM, _BAR_TO, _ROW, _TOP = 205, 490, 31, 22
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Point:
    day: date
    value: Decimal | float
    label: str = ""  # printed above the mark where there is room


def limits_chart(verdicts: Sequence[Verdict]) -> str:
    """Each result as a bar, scaled so that all limits fall on one line. Empty if none can be drawn."""
    shown = [way for verdict in verdicts for way in (verdict, verdict.alternative) if way and _drawable(way)]
    if not shown:
        return ""
    shares = [_share(figure, way.limit) for way in shown for figure in (way.result, *_runs(way.result))]
    excused = [  # missed, where the other way to comply was not
        way
        for verdict in verdicts
        for way in (verdict, verdict.alternative)
        if way and way.own_status is Outcome.EXCEEDS and verdict.status is not Outcome.EXCEEDS
    ]
    reach = min(max(1.2, max(shares) * 1.05), 2.5)
    marks = []
    for index, way in enumerate(shown):
        bound = "limit" if way.direction == "maximum" else "at least"
        runs = [_share(figure, way.limit) / reach for figure in _runs(way.result)]
        place = place_label(way.scope.location, way.scope.condition)
        elsewhere = any(other.title == way.title and other.scope[:2] != way.scope[:2] for other in shown)
        title = "or: " * (way not in verdicts) + joined(way.title, place * elsewhere)
        fill = _FILLS[Outcome.INDETERMINATE if way in excused else way.own_status]
        marks += _bar(index, title, _share(way.result, way.limit) / reach, runs, fill)
        marks += _beside(index, amount(way.result), f"{bound} {amount(way.limit)}")
    x, bottom = _along(1 / reach), _TOP + _ROW * len(shown)
    marks += [_line(x, _TOP - 4, x, bottom, _RED, 1.5), _text(x, _TOP - 9, "Limit", "middle", _RED)]
    return _bars_svg("Results against limits", marks, bottom, "Result")


def runs_chart(rows: Sequence[ResultRow]) -> str:
    """For results that have no limit: each mean as a bar on a scale of its own, with its runs."""
    means = [(row, row.mean) for row in rows if row.mean and row.mean.value and row.mean.value > 0]
    marks = []
    for index, (row, mean) in enumerate(means):
        shares = [_share(figure, mean) for figure in _runs(mean)]
        reach = max([1, *shares]) * 1.1
        title = joined(row.pollutant, row.title.lower())
        marks += _bar(index, title, 1 / reach, [share / reach for share in shares], _PALE)
        marks += _beside(index, amount(mean), "mean of the runs")
    return _bars_svg("Results by run", marks, _TOP + _ROW * len(means), "Mean") if means else ""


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
    ticks = _ticks([float(point.value) for point in points] + ([] if limit is None else [float(limit)]))
    first, span = points[0].day, (points[-1].day - points[0].day).days

    def x(day: date) -> float:
        return left + 40 + (right - left - 80) * ((day - first).days / span if span else 0.5)

    def y(value: Decimal | float) -> float:
        return bottom - (bottom - top) * (float(value) - ticks[0]) / (ticks[-1] - ticks[0])

    marks = [_text(left, 16, shortened(joined(title, unit), 100), colour=_INK)]
    for tick in ticks:
        marks += [
            _line(left, y(tick), right, y(tick), _RULE),
            _text(left - 6, y(tick) + 4, _number(tick), "end"),
        ]
    path = " ".join(f"{x(point.day):.1f},{y(point.value):.1f}" for point in points)
    marks.append(f'<polyline points="{path}" fill="none" stroke="{_BLUE}" stroke-width="1.2"/>')
    labelled = -math.inf
    for point in points:
        across, up = x(point.day), y(point.value)
        if len(points) <= 60:
            marks.append(_dot(across, up))
        if across - labelled >= 75:
            labelled = across
            marks.append(_line(across, bottom, across, bottom + 4, _MUTED))
            marks.append(_text(across, bottom + 17, f"{point.day:%Y-%m-%d}", "middle"))
            marks.append(_text(across, up - 8, shortened(point.label, 14), "middle", _INK))
    if limit is not None:
        name = f"{'Limit' if direction == 'maximum' else 'Minimum'} {_number(limit)}"
        marks += [
            _line(left, y(limit), right, y(limit), _RED, 1.5),
            _text(right, y(limit) - 5, name, "end", _RED),
        ]
    return _svg(title, marks, bottom + 26)


def _drawable(verdict: Verdict) -> bool:
    return verdict.result.value is not None and bool(verdict.limit.value)


def _runs(result: Figure) -> list[Figure]:
    """The run results of which this is the mean, if it is one."""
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
        _text(0, middle + 10 - 6 * len(lines) + 12 * at, line, colour=_INK) for at, line in enumerate(lines)
    ]
    marks.append(_line(0, middle + _ROW / 2, WIDTH, middle + _ROW / 2, _RULE, 0.6))
    length = _along(share) - _BAR_FROM
    marks.append(f'<rect x="{_BAR_FROM}" y="{middle - 8}" width="{length:.1f}" height="16" fill="{fill}"/>')
    if share > 1:  # the bar runs off the scale
        marks.append(f'<path d="M{_BAR_TO} {middle - 8}l8 8l-8 8z" fill="{fill}"/>')
    return marks + [_dot(_along(run), middle) for run in runs if run <= 1]


def _beside(index: int, upper: str, lower: str) -> list[str]:
    middle = _TOP + _ROW * (index + 0.5)
    return [
        _text(WIDTH, middle - 2, shortened(upper, 44), "end", _INK, 10.5 if len(upper) < 33 else 8.5),
        _text(WIDTH, middle + 11, shortened(lower, 50), "end", size=9.5 if len(lower) < 38 else 8),
    ]


def _bars_svg(title: str, marks: list[str], bottom: float, bar_name: str) -> str:
    key = [
        _line(_BAR_FROM, _TOP - 4, _BAR_FROM, bottom, _MUTED),
        f'<rect x="{_BAR_FROM}" y="{bottom + 9}" width="18" height="9" fill="{_PALE}"/>',
        _text(_BAR_FROM + 23, bottom + 17, bar_name),
    ]
    if any(mark.startswith("<circle") for mark in marks):
        key += [_dot(_BAR_FROM + 85, bottom + 13.5), _text(_BAR_FROM + 94, bottom + 17, "Run")]
    return _svg(title, marks + key, bottom + 24)


def _ticks(values: list[float]) -> list[float]:
    """Round numbers that span the values and zero."""
    low, high = min(0, *values), max(0, *values) * 1.08
    rough = (high - low) / 5 or 1
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    start = math.floor(low / step)
    return [step * at for at in range(start, max(math.ceil(high / step), start + 1) + 1)]


def _number(value: Decimal | float) -> str:
    return display(Decimal(str(value)), 6, trim=True)


def _text(
    x: float, y: float, text: str, anchor: str = "start", colour: str = _MUTED, size: float = 10.5
) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}" font-size="{size}">{_escaped(text)}</text>' if text else ""


def _line(x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{colour}" stroke-width="{width}"/>'


def _dot(x: float, y: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.2" fill="{_BLUE}" stroke="#fff" stroke-width="0.8"/>'


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _svg(title: str, marks: list[str], height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{WIDTH}" height="{height:g}" '
        f'viewBox="0 0 {WIDTH} {height:g}" font-family="Liberation Sans, Arial, Helvetica, sans-serif">'
        f'<title>{_escaped(title)}</title><rect width="{WIDTH}" height="{height:g}" fill="#fff"/>'
        f"{''.join(marks)}</svg>"
    )
