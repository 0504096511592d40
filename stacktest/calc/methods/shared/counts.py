"""A number of things counted on a sheet, as a figure."""

from decimal import Decimal

from stacktest.calc.trace import Figure, Origin


def counted(name: str, title: str, count: int) -> Figure:
    return Figure(name, title, "n", "", Decimal(count), origin=Origin.READING, note="Counted")
