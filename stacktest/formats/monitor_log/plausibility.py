"""Numbers that a logger writes for no reading. No list of codes is whole, so odd values are asked about."""

import re
from collections.abc import Iterator

import numpy as np

from stacktest.calc.averaging.channel import Codes, Flag, Floats, Mask
from stacktest.formats.monitor_log.codes import OFF, STARTUP_SHUTDOWN
from stacktest.formats.tables import Choice, Column, Question, Table, normalize_unit

# What is physically possible, by name and unit, with room for an analyzer's drift about zero.
_POSSIBLE = [
    (re.compile(pattern), low, high)
    for pattern, low, high in (
        (r"rise|delta|diff|Δ.*\|deg", -5000, 5000),
        (r"\|degf$", -80, 4000),
        (r"\|degc$", -62, 2200),
        (r"\|(k|degr)$", 200, 4500),
        (r"temp[^|]*\|$", -80, 4500),
        (r"(^|[^a-z])ph([^a-z][^|]*)?\|(su|ph)?$", 0, 14),
        (r"(^|[^a-z])(o2|o₂|oxygen)[^|]*\|%", -2, 30),
        (r"(opacity|moisture|h2o|co2)[^|]*\|%|opacity[^|]*\|$", -5, 100),
        (r"\|%", -10, 200),
        (r"\|ppm", -50, 1e6),
        (r"\|ppb", -5000, 1e9),
        (r"\|ma$", -1, 2500),
        (r"\|inh2o$", -90, 400),
        (r"\|([munp]?g/.*|k?(lb|kg|tons?|gal|l|scf|scm)(/.*)?|[gl]pm|tph|.*cf[mh]|mw)$", -50, 1e12),
    )
]
_ANY = (-1e15, 1e15)
_LIKE_A_CODE = re.compile(r"-?(9{3,}(\.9+)?|9{2,}\.9+|[67]999|8{3,}(\.8+)?|3276[78]|6553[45])|-99")
_MOST_CODES = 3  # at either end of a column's values
_VARIED = 5  # so many different values show how far real readings spread


def without_false_readings(
    table: Table, column: Column, values: Floats, flags: Codes, states: Floats, about: tuple[str, str]
) -> Codes:
    """The flags, with each value that a person calls no reading marked as invalid.

    `about` is the quantity's name and unit, for a heading that gives neither. `states` are the unit's:
    while it is off nothing matters, and in startup or shutdown a far value is ordinary.
    """
    name, unit = f"{column.name} {about[0]}".casefold(), column.unit or about[1]
    described = f"{name}|{normalize_unit(unit)}"
    low, high = next(((low, high) for pattern, low, high in _POSSIBLE if pattern.search(described)), _ANY)
    flags, unit = flags.copy(), f" {unit}".rstrip()

    def ask(name: str, rows: Mask, doubt: str) -> None:
        first = int(rows.argmax())
        prompt = (
            f"{table.where(first, column)}: {values[first]:g}{unit} {doubt}. Rows like it: {rows.sum():,}."
        )
        choices = [
            Choice("missing", "No reading: leave them out"),
            Choice("valid", "Real readings: count them"),
        ]
        question = Question(f"value:{column.letter}:{name}", f"{prompt} What are they?", choices)
        if question.chosen(table.answers) == "missing":
            flags[rows] = Flag.INVALID

    valid = (states != OFF) & (flags == Flag.VALID)
    for side, outside in (("low", valid & (values < low)), ("high", valid & (values > high))):
        doubt = f"is outside what is possible here, {low:,g} to {high:,g}"
        if len(distinct := np.unique(values[outside])) > _MOST_CODES:
            ask(side, outside, doubt)
        else:
            for value in distinct:
                ask(f"{value:g}", valid & (values == value), doubt)
        valid &= ~outside
    steady = valid & (states != STARTUP_SHUTDOWN)
    codes = (
        [value for value in _far_values(values[valid]) if _is_like_a_code(value)]
        if (valid & ~steady).any()
        else []
    )
    for value in dict.fromkeys([*_far_values(values[steady]), *codes]):
        ask(f"{value:g}", valid & (values == value), "is far from all the other readings")
    return flags


def _far_values(values: Floats) -> Iterator[float]:
    distinct, counts = np.unique(values, return_counts=True)
    for ordered, times in ((distinct, counts), (distinct[::-1], counts[::-1])):
        for count in range(min(_MOST_CODES, len(distinct) - 1), 0, -1):
            others = ordered[count:]
            # The other end may hold codes too.
            near, middle, far = others[0], others[(len(others) - 1) // 2], others[(len(others) - 1) * 3 // 4]
            gap = abs(near - ordered[count - 1])
            if gap > max(4 * abs(far - near), abs(middle) / 2):
                is_rare = times[:count].sum() < len(values) / 2
                for value in ordered[:count]:
                    if _is_like_a_code(value) or (is_rare and _recurs(values, value, others)):
                        yield float(value)


def _is_like_a_code(value: float) -> bool:
    return bool(_LIKE_A_CODE.fullmatch(f"{value:g}"))


def _recurs(values: Floats, value: float, others: Floats) -> bool:
    """Among set points, another level is ordinary unless it is negative or keeps breaking in."""
    same = values == value
    if len(others) >= _VARIED or value < 0 <= others.min():
        return int(same.sum()) > 1
    stretches = int(same[0]) + int((same[1:] & ~same[:-1]).sum())
    is_extreme = value == 0 or abs(value) > 5 * np.abs(others).max()
    return bool(is_extreme) and stretches > 1 and int(same.sum()) <= min(3 * stretches, len(values) / 4)
