"""A waste combustor's carbon, quarter by quarter, in its deviation report."""

from collections.abc import Iterator
from datetime import timedelta

from stacktest.calc.dates.counting import months_after
from stacktest.monitoring.models import Event
from stacktest.monitoring.records import RecordVerdict
from stacktest.monitoring.reporting.period import Period
from stacktest.monitoring.reporting.tables import Heading, Json, section, table

_VERDICTS = {"complies": "Complies", "exceeds": "Shortfall", "indeterminate": "Indeterminate"}


def _quarters(period: Period) -> list[RecordVerdict]:
    return [each for each in period.record_verdicts if each.parameter == Event.CARBON]


def _injects_carbon(period: Period) -> bool:
    return bool(getattr(period.unit.sheet("profile"), "carbon_injection", False))


def shortfalls(period: Period) -> int:
    return sum(each.is_missed for each in _quarters(period))


def shortcomings(period: Period) -> Iterator[str]:
    """Each quarter that ends within the period needs a verdict."""
    if not _injects_carbon(period):
        return
    judged = {each.first for each in _quarters(period) if each.verdict.meets is not None}
    first = period.first.replace(month=period.first.month - (period.first.month - 1) % 3, day=1)
    while months_after(first, 3) - timedelta(1) <= period.last:
        if first not in judged:
            quarter = f"{first.year} Q{(first.month + 2) // 3}"
            yield f"The carbon required or delivered in {quarter} is not recorded."
        first = months_after(first, 3)


def sections(period: Period) -> list[Json]:
    if not _injects_carbon(period):
        return []
    rows = [
        (
            each.first,
            each.last,
            each.verdict.result.value,
            period.guarded("carbon_feed", each.verdict.limit.value),
            each.verdict.limit.unit_label,
            _VERDICTS[each.verdict.status],
            each.verdict.limit.cite,
        )
        for each in _quarters(period)
    ]
    columns: list[Heading] = [("From", "day"), ("To", "day"), ("Delivered", "value"), ("Required", "value")]
    columns += ["Units", "Verdict", "Citation"]
    return [
        section(
            "Activated carbon by quarter", table("Carbon", columns, rows, empty="No quarter is recorded.")
        )
    ]
