"""The marks that every chart is drawn with, as SVG text."""

import math
import re
from decimal import Decimal
from html import escape

from stacktest.calc.trace.rounding import display

_FONTS = "Report Sans, Report Symbols, Liberation Sans, Arial, Helvetica, sans-serif"
WIDTH = 680
INK, MUTED, RULE, BLUE, PALE, RED = "#1b2530", "#566370", "#d5dbe1", "#1f4e79", "#a9c3dc", "#a4262c"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def ticks(values: list[float], *, with_zero: bool = True) -> list[float]:
    """Round numbers that span the values."""
    low, high = min(0, *values), max(0, *values) * 1.08
    if not with_zero:
        margin = max((max(values) - min(values)) * 0.08, abs(max(values)) * 0.01)
        low, high = min(values) - margin, max(values) + margin
    rough = (high - low) / 5 or 1
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    start = math.floor(low / step)
    return [step * at for at in range(start, max(math.ceil(high / step), start + 1) + 1)]


def number(value: Decimal | float) -> str:
    return display(Decimal(str(value)), 6, trim=True)


def text(x: float, y: float, text: str, anchor: str = "start", color: str = MUTED, size: float = 10.5) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color}" font-size="{size}">{_escaped(text)}</text>' if text else ""


def line(x1: float, y1: float, x2: float, y2: float, color: str, width: float = 1) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{color}" stroke-width="{width}"/>'


def dot(x: float, y: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.2" fill="{BLUE}" stroke="#fff" stroke-width="0.8"/>'


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def document(title: str, marks: list[str], height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{WIDTH}" height="{height:g}" '
        f'viewBox="0 0 {WIDTH} {height:g}" font-family="{_FONTS}">'
        f'<title>{_escaped(title)}</title><rect width="{WIDTH}" height="{height:g}" fill="#fff"/>'
        f"{''.join(marks)}</svg>"
    )
