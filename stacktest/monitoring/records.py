"""Judges the records that are typed on a unit, and keeps an event for each miss: sludge, and carbon."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from stacktest.calc.dates.counting import months_after
from stacktest.calc.evaluate_unit import evaluate_unit
from stacktest.calc.evaluation import Evaluation
from stacktest.calc.rules.sludge.analyses import SludgeRecords, judge_analyses, parameter_of
from stacktest.calc.trace.verdicts import Verdict
from stacktest.facilities.models import Unit
from stacktest.history.services import record
from stacktest.monitoring.models import Event
from stacktest.runs.limits import UnitLimit, limits_in_force

_QUARTER = re.compile(r"(\d{4}) Q([1-4])$")
_FOUND = ("start", "end", "worst", "limit", "units", "side", "percent_beyond", "stands")


class RecordVerdict(NamedTuple):
    parameter: str
    window: str
    first: date
    last: date
    verdict: Verdict

    @property
    def is_missed(self) -> bool:
        return self.verdict.meets is False


def evaluated_records(unit: Unit) -> Evaluation:
    return evaluate_unit(unit.rule_key, unit.sheet("profile"), unit.sheet("records"), unit.facility.today())


def record_verdicts(unit: Unit, limits: Sequence[UnitLimit] | None = None) -> list[RecordVerdict]:
    """Oldest first."""
    if not unit.sheets.get("records") or not unit.rule.keeps_records(unit.sheet("profile")):
        return []
    records = unit.sheet("records")
    if isinstance(records, SludgeRecords):
        found = _monthly(records, limits_in_force(unit) if limits is None else limits)
    else:
        found = _quarterly(evaluated_records(unit))
    return sorted(found, key=lambda each: each.first)


def _monthly(records: SludgeRecords, limits: Sequence[UnitLimit]) -> Iterator[RecordVerdict]:
    """Each month's analyses against the strictest limits in force on its last day."""
    months_under = defaultdict(list)
    for first in {row.date.replace(day=1) for row in records.analyses if row.date}:
        months_under[_sludge_limits(limits, _last_day(first, 1))].append(first)
    for strictest, months in months_under.items():
        by_name = {f"monthly_mean_{first:%Y_%m}": first for first in months}
        for verdict in judge_analyses(dict(strictest), records).verdicts:
            if (month := by_name.get(verdict.result.name)) and verdict.result.scope:
                parameter = parameter_of(verdict.result.scope.pollutant or "")
                yield RecordVerdict(parameter, "month", month, _last_day(month, 1), verdict)


def _sludge_limits(limits: Sequence[UnitLimit], day: date) -> frozenset[tuple[str, Decimal]]:
    from stacktest.monitoring.quantities import converter  # brings the table reader

    values = defaultdict(list)
    for limit in limits:
        if (
            limit.in_force(day)
            and limit.direction == "maximum"
            and (convert := converter(limit.unit, "mg/kg"))
        ):
            values[limit.parameter].append(convert(limit.value))
    return frozenset((parameter, min(held)) for parameter, held in values.items())


def _quarterly(evaluation: Evaluation) -> Iterator[RecordVerdict]:
    for verdict in evaluation.verdicts:
        if named := _QUARTER.search(verdict.title):
            first = date(int(named[1]), 3 * int(named[2]) - 2, 1)
            yield RecordVerdict(Event.CARBON, "quarter", first, _last_day(first, 3), verdict)


def _last_day(first: date, months: int) -> date:
    return months_after(first, months) - timedelta(1)


def keep_record_events(unit_id: int) -> None:
    """Call it when a unit's records or limits change, and when a quarter ends. What people wrote stays."""
    units, events = Unit.objects.filter(pk=unit_id), Event.objects.filter(Event.FROM_RECORDS, unit=unit_id)
    sheets = units.values_list("sheets", flat=True).first()
    if not ((sheets and sheets.get("records")) or events.exists()):
        return
    with transaction.atomic():
        unit = units.select_for_update(no_key=True).get()
        missed = (_event(unit, each) for each in record_verdicts(unit) if each.is_missed)
        found = {(event.parameter, event.first_day): event for event in missed}
        for old in events.all():
            row = Event.objects.filter(pk=old.pk)
            if new := found.pop((old.parameter, old.first_day), None):
                row.update(**{name: getattr(new, name) for name in _FOUND})
            elif not old.is_written_up:
                row.delete()
            elif old.stands:
                row.update(stands=False)
                record(None, old, "No longer shown by the unit's records")
        Event.objects.bulk_create(found.values())


def _event(unit: Unit, missed: RecordVerdict) -> Event:
    from stacktest.monitoring.log import midnight  # brings pandas

    verdict = missed.verdict
    percent = verdict.percent.value if verdict.percent else None
    return Event(
        unit=unit,
        kind=Event.Kind.EXCEEDANCE,
        parameter=missed.parameter,
        window=missed.window,
        start=midnight(unit, missed.first),
        end=midnight(unit, missed.last + timedelta(1)),
        hours=0,
        worst=float(verdict.result.value or 0),
        limit=float(verdict.limit.value or 0),
        units=verdict.limit.unit_label,
        side="above" if verdict.direction == "maximum" else "below",
        percent_beyond=None if percent is None else float(abs(percent - 100)),
    )
