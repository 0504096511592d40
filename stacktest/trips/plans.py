"""A job's one protocol and one notice. Each is written once, into the documents of all its units."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.documents.models import Document
from stacktest.errors import Refusal
from stacktest.history.services import record
from stacktest.protocols.models import Notice, Protocol
from stacktest.protocols.models.notices import notices_of
from stacktest.protocols.notices import new_notice, plan_of
from stacktest.protocols.services import planned_fields, planned_series
from stacktest.runs.models import Test
from stacktest.runs.plans import methods_in_use, title_for
from stacktest.trips.models import Trip
from stacktest.trips.selectors import notice_of, protocol_of, still_to_sample
from stacktest.trips.services import lock

DATES = ("planned_start", "planned_end")


def shared_values(documents: Sequence[Document], names: Sequence[str]) -> dict[str, Any]:
    """Of these fields, those on which the documents agree."""
    values = {name: {getattr(document, name) for document in documents} for name in names}
    return {name: found.pop() for name, found in values.items() if len(found) == 1}


@transaction.atomic
def write_protocol(trip: Trip, user: User, values: Mapping[str, Any], changed: Sequence[str]) -> None:
    """A unit with no protocol gets one with all `values`. The drafts of the others take those `changed`."""
    lock(trip)
    tests = _to_plan(trip)
    drafts = [test for test in tests if (protocol := protocol_of(test)) is None or protocol.is_editable]
    if not drafts:
        raise Refusal("Every unit's protocol has been handed over, so it cannot be changed.")
    for test in drafts:
        test.lock_for_editing()
        protocol = protocol_of(test)
        names = changed if protocol else [name for name, value in values.items() if value]
        protocol = protocol or _protocol_for(test, user)
        proposed = protocol.deviations
        _set(protocol, user, {name: values[name] for name in names})
        _repeat_deviations(test, user, proposed, protocol.deviations)
        is_announced = notices_of(protocol).exclude(sent_on=None).exists()  # so that only a notice moves it
        if protocol.planned_start and "planned_start" in names and not is_announced:
            _set(test, user, {"planned_start": protocol.planned_start})


def _repeat_deviations(test: Test, user: User, old: str, new: str) -> None:
    """The report starts from the protocol's words, unless someone has written its own."""
    test.refresh_from_db(fields=["narratives"])
    if old != new and test.narratives.get("departures", "") == old:
        test.narratives = {key: text for key, text in (test.narratives | {"departures": new}).items() if text}
        test.save(update_fields=["narratives"])
        record(user, test, "Report text: deviations, from the protocol", old, new)


def _protocol_for(test: Test, user: User) -> Protocol:
    title = title_for(test.unit, "test protocol", test.planned_start)
    fields = planned_fields(test, test.unit, user, title, test.planned_start)
    protocol = Protocol.objects.create(
        **fields | {"organization": test.organization},
        methods=methods_in_use(test, test.data().covered),
        purpose=test.purpose,
        resulting_test=test,
    )
    record(user, protocol, "Created from its test", new=test.title)
    for shared, label, count in planned_series(test):
        protocol.series.create(**shared, label=label, runs=count)
    # A test's notices, and the deadlines that were extended for it, go by its protocol once it has one.
    Notice.objects.filter(plan=test).update(plan=protocol)
    for extension in test.unit.extensions.all():
        kind, *rest = extension.key.split(":")
        if kind in ("notice", "report") and rest[:1] == [str(test.pk)]:
            extension.key = ":".join([kind, str(protocol.pk), *rest[1:]])
            extension.save(update_fields=["key"])
    return protocol


@transaction.atomic
def write_notice(trip: Trip, user: User, values: Mapping[str, Any], changed: Sequence[str]) -> None:
    """Drafts one for each unit whose agency does not have this date yet."""
    lock(trip)
    written = False
    for test in _to_plan(trip):
        plan = plan_of(test)
        plan.lock()
        notice, start = notice_of(test), values["planned_start"]
        if notice and notice.sent_on is None and not notice.is_editable:
            if notice.planned_start != start:
                raise Refusal(f"The notice for {test.unit} has been handed over. Take it back first.")
            continue
        if notice and notice.is_editable and notice.sent_start in (None, start):
            names = [*changed, *DATES]
        elif notice and notice.sent_start == start:
            continue
        else:
            notice, names = new_notice(plan, user), list(values)
            notice.planned_start = start
            notice.save()
            record(user, notice, "Created")
        if start == notice.notified_start:
            raise Refusal(f"The agency already has this date for {test.unit}. Discard its draft notice.")
        _set(notice, user, {name: values[name] for name in names if name != "reason" or notice.replaces})
        if notice.replaces and not notice.reason:
            raise Refusal(f"The agency has another date for {test.unit}. Say why the test has moved.")
        written = True
    if not written:
        raise Refusal(
            "Every unit's notice of this date has been handed over. To move the job, change the date."
        )


def _to_plan(trip: Trip) -> list[Test]:
    if tests := still_to_sample(trip):
        return tests
    raise Refusal("Every test of this job has been sampled or handed over, so there is none to plan.")


def _set(document: Document, user: User, values: Mapping[str, Any]) -> None:
    document.lock_for_editing()
    for name, new in values.items():
        if (old := getattr(document, name)) != new:
            setattr(document, name, new)
            label = str(document._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
            record(user, document, label.capitalize(), old, new)
    start, end = (getattr(document, name, None) for name in DATES)
    if start and end and end < start:
        raise Refusal(f"The last day of testing for {document.unit} would come before the first.")
    document.save(update_fields=list(values))
