"""How cells look. Inputs differ from formulas by fill and frame as well as by color."""

import datetime
import re
from decimal import Decimal
from typing import Any

from stacktest.calc.sheets import LabValue
from stacktest.calc.trace import Figure, Flag
from stacktest.calc.trace.rounding import display

INK = "#1F3A56"
BASE = {"font_name": "Arial", "font_size": 10}
_RULED = {"bottom": 1, "bottom_color": "#D9DEE3", "valign": "top"}
_INPUT = {
    "font_color": "#0000C0",
    "bg_color": "#FFF9DB",
    "border": 1,
    "border_color": "#CFC48A",
    "valign": "top",
}
_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True, "valign": "bottom"}
_LEFT = {"align": "left", "indent": 1}
_RIGHT = {"align": "right"}
_TEXT = {**_RULED, **_LEFT, "text_wrap": True}
_MUTED = {"font_color": "#56616C"}

DIFFERS = {"bold": True, "font_color": "#9C0006", "bg_color": "#FFD9D9"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": INK, "valign": "vcenter"},
    "section": {"bold": True, "font_size": 11, "font_color": INK},
    "heading": {**_HEADING, **_LEFT},
    "heading right": {**_HEADING, **_RIGHT},
    "text": _TEXT,
    "note": {**_TEXT, **_MUTED, "font_size": 9},
    "absent": {**_RULED, **_RIGHT, **_MUTED, "italic": True},
    "input": {**_INPUT, **_RIGHT},
    "input text": {**_INPUT, **_LEFT, "text_wrap": True},
    "formula": {**_RULED, **_RIGHT},
    "mean": {**_RULED, **_RIGHT, "bold": True},
    "reported": {**_RULED, **_RIGHT, **_MUTED, "bg_color": "#F1F3F5"},
    "reported left": {**_TEXT, **_MUTED, "bg_color": "#F1F3F5"},
    "link": {**_TEXT, "font_color": "#0B5CAD", "underline": 1},
    "good": {**_TEXT, "bold": True, "font_color": "#1B6B35"},
    "caution": {**_TEXT, "bold": True, "font_color": "#8A5A00"},
    "bad": {**_TEXT, "bold": True, "font_color": "#B3261E"},
}
CHARACTERS_PER_WIDTH = {"note": 1.3, "text": 1.15}  # a column's width is counted in digits
DIFFERENCE_FORMAT = "+0.00E+00;-0.00E+00;0"
MOMENT_FORMATS = {datetime.datetime: "yyyy-mm-dd hh:mm", datetime.date: "yyyy-mm-dd", datetime.time: "hh:mm"}


def typed_format(entry: Decimal | int | LabValue) -> str:
    """Shows the digits that were typed, trailing zeros included, and any more that a reviewer types."""
    if isinstance(entry, LabValue):
        return _marked(typed_format(entry.value), entry.qualifier)
    _, digits, exponent = Decimal(entry).as_tuple()
    places = max(0, -int(exponent))
    if places > 9:
        return _decimals("0", len(digits) - 1) + "E+00"
    return _decimals("0", places) + "####" if places else "General"


def figure_format(figure: Figure, digits: int) -> str:
    """Shows what the report would, to `digits` significant figures."""
    assert figure.value is not None
    if figure.unit == "points" or (figure.expression is None and len(figure.value.as_tuple().digits) <= 12):
        code = typed_format(figure.value)
    elif "e" in (shown := display(figure.value, digits)) or not figure.value:
        code = _decimals("0", digits - 1) + "E+00" if figure.value else "General"
    else:
        code = _decimals("#,##0", len(shown.partition(".")[2]))
    return _marked(code, "" if figure.flag in (None, Flag.ADL) else str(figure.flag))


def width_needed(value: object, code: str) -> float:
    """Of a column, for a number or a date in this format, with room for bold type and a wider font."""
    shown = code.replace('"', "")
    if isinstance(value, float):
        digits = re.sub(r'"[^"]*"', "", code)
        whole = f"{value:{',' if ',' in digits else ''}.0f}"
        if digits == "General":
            number = f"{value:.11g}"
        elif "E+" in digits:
            number = f"-{digits}"
        else:
            number = whole + "".join(digits.rstrip("#").partition(".")[1:])
        shown = number + "".join(re.findall(r'"([^"]*)"', code))
    return 1.1 * len(shown) + 0.4 * sum(map(str.isupper, shown)) + 1


def _decimals(whole: str, places: int) -> str:
    return f"{whole}.{'0' * places}" if places else whole


def _marked(code: str, qualifier: str) -> str:
    if qualifier == "BDL":
        return f'"<"{code}'
    return f'{code}" {qualifier}"' if qualifier else code
