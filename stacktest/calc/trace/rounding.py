"""Rounding for a verdict, and for display. Nothing else is ever rounded."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

from stacktest.calc.trace.terms import ARITHMETIC, settled

DISPLAY_DIGITS = 4
_PLAIN_FROM, _PLAIN_TO = Decimal("0.0001"), Decimal("1e10")


def printed_digits(number: Decimal) -> int:
    """Significant figures as written: 0.07 has one, 0.40 two, 100 three."""
    return len(number.as_tuple().digits)


def to_places(value: Decimal, places: int, mode: str = ROUND_HALF_EVEN) -> Decimal:
    if value.adjusted() + places >= ARITHMETIC.prec - 1:
        return settled(value)  # So large that it has no digits there to round.
    return settled(value).quantize(Decimal(1).scaleb(-places), rounding=mode, context=ARITHMETIC)


def to_digits(value: Decimal, digits: int, mode: str = ROUND_HALF_EVEN) -> Decimal:
    if not value:
        return Decimal(0)
    rounded = to_places(value, digits - 1 - value.adjusted(), mode)
    return to_places(rounded, digits - 1 - rounded.adjusted(), mode)  # 9.996 gains a digit as 10.00


def display(value: Decimal, digits: int = DISPLAY_DIGITS, *, trim: bool = False) -> str:
    """For reading: `digits` significant figures, but every digit before the point."""
    if not value:
        return "0"
    plain = _PLAIN_FROM <= abs(value) < _PLAIN_TO
    rounded = to_digits(value, max(digits, value.adjusted() + 1) if plain else digits, ROUND_HALF_UP)
    if trim:
        rounded = rounded.normalize()
    return f"{rounded:,f}" if plain else f"{rounded:e}"
