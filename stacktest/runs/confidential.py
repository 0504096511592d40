"""What a unit's tests claim of its description, which its other documents repeat."""

from collections.abc import Iterable
from decimal import Decimal

from stacktest.facilities.models import Unit
from stacktest.rendering.confidential.mentions import numbers_in


def claimed_of_unit(unit: Unit, also: Iterable[str] = ()) -> tuple[list[str], list[Decimal]]:
    """The phrases and the numbers. `also` gives further keys that are claimed."""
    claims = unit.documents.filter(kind="test").values_list("test__confidential", flat=True)
    keys = {*also, *(key for claimed in claims for key in claimed)}
    details = [
        getattr(unit, key.removeprefix("unit."), "") for key in sorted(keys) if key.startswith("unit.")
    ]
    phrases = [line.strip() for detail in details for line in detail.splitlines() if line.strip()]
    return phrases, numbers_in(unit.capacity) if "unit.capacity" in keys else []
