"""From a rule or an earlier test to a protocol, and from a protocol to its test."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.rules.base import Requirement
from stacktest.errors import Refusal
from stacktest.facilities.models import Unit
from stacktest.history.services import record
from stacktest.protocols.contents import choice_fields
from stacktest.protocols.models import Protocol, Series
from stacktest.protocols.models.notices import notices_of
from stacktest.runs.models import Test
from stacktest.runs.plans import add_runs, requirements_before_and_after, series_for, title_for


@transaction.atomic
def cover(protocol: Protocol, user: User, covered: Sequence[Requirement], methods: Mapping[str, str]) -> None:
    """Plan the runs that the requirements call for. Those that a person added or changed stay."""
    protocol.lock_for_editing()
    keys = [each.key for each in covered]
    if (keys, dict(methods)) == (protocol.requirements, protocol.methods):
        return
    protocol.requirements, protocol.methods = keys, dict(methods)
    protocol.save(update_fields=["requirements", "methods"])
    record(user, protocol, "What the test must show", new=", ".join(each.title for each in covered))
    _plan_series(protocol, user, covered)


def follow_profile(instance: Unit, user: User, paths: set[str], before: Mapping[str, Any], **_: Any) -> None:
    """Draft protocols follow a corrected profile, as draft tests do."""
    protocols = Protocol.objects.filter(unit=instance) if paths else ()
    for protocol in (protocol for protocol in protocols if protocol.is_editable):
        day = protocol.planned_start or instance.facility.today()
        change = requirements_before_and_after(instance, before, protocol.requirements, day)
        protocol.lock()
        if change and protocol.is_editable:
            _plan_series(protocol, user, change[1])


def _plan_series(protocol: Protocol, user: User, covered: Sequence[Requirement]) -> None:
    before = "; ".join(map(str, protocol.series.all()))
    protocol.series.filter(by_rule=True).delete()
    for requirement, shared in series_for(protocol.unit, user, covered, protocol.methods):
        defaults = {"runs": requirement.runs, "by_rule": True}
        series, _ = protocol.series.get_or_create(**shared, label="", defaults=defaults)
        protocol.series.filter(pk=series.pk, by_rule=True, runs__lt=requirement.runs).update(**defaults)
    record(user, protocol, "Planned runs", before, "; ".join(map(str, protocol.series.all())))


@transaction.atomic
def remove_series(series: Series, user: User) -> None:
    series.protocol.lock_for_editing()
    record(user, series, "Removed from the plan")
    series.delete()


@transaction.atomic
def create_test(protocol: Protocol, user: User) -> Test:
    """With its runs laid out, on the day that the latest notice names."""
    protocol.lock()
    protocol.refresh_from_db()
    if protocol.resulting_test:
        return protocol.resulting_test
    if protocol.status == Protocol.Status.REJECTED:
        raise Refusal("The agency rejected this protocol, so no test can follow it.")
    if protocol.needs_runs():
        raise Refusal("Plan some runs first.")
    notice = notices_of(protocol).exclude(sent_on=None).last()
    start = notice.planned_start if notice else protocol.planned_start
    test = Test.objects.create(
        unit=protocol.unit,
        organization=protocol.organization,
        created_by=user,
        title=title_for(protocol.unit, "performance test", start),
        purpose=protocol.content()["purpose"],
        planned_start=start,
        requirements=protocol.requirements,
        narratives={"departures": protocol.deviations} if protocol.deviations else {},
        sheets=protocol.sheets,
        confidential=protocol.confidential,
    )
    record(user, test, "Created from a protocol", new=protocol.title)
    for each in protocol.series.select_related("location"):
        add_runs(
            test,
            user,
            each.runs,
            each.label,
            location=each.location,
            condition=each.condition,
            method=each.method,
        )
    protocol.resulting_test = test
    protocol.save(update_fields=["resulting_test"])
    record(user, protocol, "Test created", new=test.title)
    return test


def planned_fields(earlier: Test, unit: Unit, user: User, title: str, start: date | None) -> dict[str, Any]:
    """The fields that a protocol and a test share. Nothing measured is among them."""
    offered = unit.rule.requirements(unit.sheet("profile"), start or unit.facility.today())
    chosen = {"units", *choice_fields(unit.rule.inputs)}
    inputs = {name: value for name, value in earlier.sheets.get("inputs", {}).items() if name in chosen}
    return {
        "unit": unit,
        "organization": user.organization,
        "created_by": user,
        "title": title,
        "planned_start": start,
        "confidential": list(earlier.confidential),
        "requirements": [each.key for each in offered if each.key in earlier.requirements],
        "sheets": {name: earlier.sheets.get(name, {}) for name in ("limits", "choices")} | {"inputs": inputs},
    }


def planned_series(earlier: Test) -> list[tuple[dict[str, Any], str, int]]:
    """Location, condition and method; label; runs. A run that was voided had another in its place."""
    runs = earlier.runs.filter(location__in_use=True).select_related("location")
    counts: Counter[tuple[Any, ...]] = Counter()
    for run in runs:
        counts[run.location, run.condition, run.method, run.series] += 0 if run.void_reason else 1
    return [
        ({"location": location, "condition": condition, "method": method}, label, count or 1)
        for (location, condition, method, label), count in counts.items()
    ]


@transaction.atomic
def repeat_as_test(earlier: Test, user: User, title: str, start: date | None) -> Test:
    test = Test.objects.create(**planned_fields(earlier, earlier.unit, user, title, start))
    record(user, test, "Created as a repeat", new=earlier.title)
    for shared, label, count in planned_series(earlier):
        add_runs(test, user, count, label, **shared)
    return test


@transaction.atomic
def repeat_as_protocol(earlier: Test, user: User, title: str, start: date | None) -> Protocol:
    """The earlier protocol's own words on operation, deviations and quality come along."""
    plan = planned_fields(earlier, earlier.unit, user, title, start)
    former = Protocol.objects.filter(resulting_test=earlier).first()
    texts = {name: getattr(former, name) for name in ("operation", "deviations", "quality")} if former else {}
    minutes = {each.method: each.minutes for each in former.series.all()} if former else {}
    protocol = Protocol.objects.create(**plan, **texts)
    record(user, protocol, "Created as a repeat", new=earlier.title)
    for shared, label, count in planned_series(earlier):
        protocol.series.create(**shared, label=label, runs=count, minutes=minutes.get(shared["method"]))
    return protocol
