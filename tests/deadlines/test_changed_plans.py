"""Deadlines and notices after a move, a return, a rejection or a correction."""

from datetime import date

import pytest
from django.urls import reverse
from icalendar import Calendar

from stacktest.deadlines.exports import calendar
from stacktest.deadlines.models import Deadline
from stacktest.deadlines.refresh import refresh
from stacktest.protocols.models import Notice
from stacktest.protocols.services import create_test
from stacktest.rendering.wording import day
from stacktest.review import services
from stacktest.runs.models import Test
from tests.deadlines.records import sampled, seen
from tests.protocols.drafts import drafted, in_days, noticed, unit_under
from tests.submitting import SMALL, approved, decided, returned, submitted
from tests.world import signed_in


@pytest.fixture
def protocol(world):
    return drafted(world, unit_under(world, "cement", source="kiln"), "pm", start="2030-06-10")


def now_seen(world, unit, kind):
    refresh(unit.pk)
    return seen(world.certifier, kind)


def event(world, unit, kind):
    refresh(unit.pk)
    (found,) = Calendar.from_ical(
        calendar(Deadline.objects.visible_to(world.certifier).filter(kind=kind))
    ).walk("VEVENT")
    return str(found["uid"]), int(found["sequence"]), found["dtstart"].dt


def test_a_move_counts_only_once_it_is_sent(world, protocol):
    approved(world, protocol)
    test, unit = create_test(protocol, world.tester), protocol.unit
    first = submitted(world, noticed(world, test, "2030-06-10"))
    uid, sequence, due = event(world, unit, "report")
    assert due == date(2030, 8, 9)

    draft = noticed(world, test, "2030-07-01", reason="The fan failed")
    assert event(world, unit, "report") == (uid, sequence, due)
    services.discard(draft, world.tester)
    assert Test.objects.get().planned_start == date(2030, 6, 10)

    second = submitted(world, noticed(world, test, "2030-07-01", reason="The fan failed"))
    assert event(world, unit, "report") == (uid, sequence + 1, date(2030, 8, 30))
    enclosed = str(second.content["protocol"]["sections"])
    assert (day(date(2030, 7, 1)) in enclosed, day(date(2030, 6, 10)) in enclosed) == (True, False)
    agency = signed_in(world.reviewer)
    for address in (first.get_absolute_url(), protocol.latest.get_absolute_url(), "/queue/"):
        assert f"oved to {day(date(2030, 7, 1))}" in agency.get(address).text
    assert "oved to" not in agency.get(second.get_absolute_url()).text


def test_a_deadline_that_goes_and_comes_back_is_the_same_event(world, protocol):
    uid, sequence, _ = event(world, protocol.unit, "notice")
    for start in (None, date(2030, 9, 1)):
        protocol.planned_start = start
        protocol.save()
        refresh(protocol.unit_id)
    assert event(world, protocol.unit, "notice") == (uid, sequence + 1, date(2030, 7, 3))


@pytest.mark.parametrize(("ahead", "words"), [(30, "In time"), (10, "Late by 10 days")])
def test_seven_days_for_a_delay_follow_only_a_timely_notice(world, ahead, words):
    plan = drafted(world, unit_under(world, "minerals"))
    plan.series.create(method="9", location=plan.unit.locations.create(name="Stack"))
    submitted(world, noticed(world, plan, in_days(world, 10)), in_days(world, 10 - ahead))
    moved = noticed(world, plan, in_days(world, 20), reason="Rain")
    submitted(world, moved)
    assert str(moved.timing) == words


def test_a_returned_notice_is_owed_until_it_is_corrected(world, protocol):
    notice = noticed(world, protocol, "2030-06-10")
    returned(world, notice, in_days(world, -5))
    assert (
        now_seen(world, protocol.unit, "notice") == seen(world.reviewer, "notice") == [("2030-04-11", None)]
    )
    assert "In time" not in signed_in(world.tester).get(protocol.get_absolute_url()).text
    submitted(world, Notice.objects.get())
    assert now_seen(world, protocol.unit, "notice") == [("2030-04-11", str(in_days(world, 0)))]


def test_a_returned_report_is_not_shown_as_simply_met(world):
    test = world.test(SMALL)
    returned(world, test)
    refresh(test.unit_id)
    assert Deadline.objects.visible_to(world.certifier).get(kind="report").standing.endswith("; returned")


def test_a_report_sent_before_its_corrected_test_date_did_not_meet_the_deadline(world):
    test = world.test(SMALL)
    sent_on = max(test.data().days)
    submitted(world, test, sent_on)
    assert now_seen(world, test.unit, "report")[0][1] == str(sent_on)
    services.reopen(test, world.tester, "The last run was made again")
    run = test.runs.last()
    run.sheets["sheet"]["date"] = str(in_days(world, -3))
    run.save()
    assert now_seen(world, test.unit, "report") == [(str(in_days(world, 57)), None)]
    submitted(world, test)
    assert now_seen(world, test.unit, "report") == [(str(in_days(world, 57)), str(in_days(world, 0)))]


def test_a_notice_warns_of_a_past_date_and_of_a_missed_retest(world):
    unit = unit_under(world, "cement", source="kiln")
    sampled(world, unit, "pm", in_days(world, -300))

    def warned(ahead):
        notice = noticed(world, drafted(world, unit, "pm"), in_days(world, ahead))
        page = signed_in(world.tester).get(notice.get_absolute_url()).text
        return "has already passed" in page, "after a deadline" in page

    assert [warned(-2), warned(70), warned(120)] == [(True, False), (False, False), (False, True)]


def test_a_rejected_protocol_offers_no_notice_but_its_test_can_be_announced(world, protocol):
    test, client = create_test(protocol, world.tester), signed_in(world.tester)
    decided(world, protocol, "rejected")
    assert "Give notice" not in client.get(protocol.get_absolute_url()).text
    entries = {"title": "Notice", "planned_start": "2030-06-10"}
    assert (
        "rejected this plan" in client.post(reverse("protocols:add_notice", args=[protocol.pk]), entries).text
    )
    assert noticed(world, test, "2030-06-10").freeze()["protocol"] is None
