from datetime import UTC, datetime, time, timedelta

from django.utils import timezone

from stacktest.accounts.models import Mail
from stacktest.deadlines.jobs import _claimed, keep_deadlines
from stacktest.deadlines.models import Deadline
from stacktest.deadlines.refresh import refresh
from stacktest.deadlines.services import set_reminders
from tests.deadlines.records import sampled
from tests.protocols.drafts import drafted, in_days, unit_under


def test_each_reminder_goes_once_on_its_day(world, monkeypatch):
    unit, due = unit_under(world, "sludge"), in_days(world, 20)
    drafted(world, unit, "metals", start=due + timedelta(30))
    set_reminders(world.certifier, False)
    sent = []
    for days_left in (15, 14, 14, 13, 3, 0, -1, -2):
        now = datetime.combine(due - timedelta(days_left), time(18), UTC)
        monkeypatch.setattr(timezone, "now", lambda now=now: now)
        keep_deadlines()
        refresh(unit.pk)
        sent += [(days_left, mail.recipient, mail.subject.split(":")[0]) for mail in Mail.objects.all()]
        Mail.objects.all().delete()
    tester = world.tester.email
    assert sent == [(14, tester, "In 14 days"), (3, tester, "In 3 days"), (-1, tester, "1 day overdue")]


def test_of_two_workers_that_read_a_row_one_claims_it(world):
    unit = unit_under(world, "sludge")
    drafted(world, unit, "metals", start=in_days(world, 35))
    refresh(unit.pk)
    copies = [Deadline.objects.visible_to(world.tester).get() for _ in range(2)]
    assert [_claimed(row) for row in copies] == [True, False]


def test_entering_an_old_test_mails_nobody_about_its_report(world):
    sampled(world, unit_under(world, "cement", source="kiln"), "pm", "2020-06-11")
    assert not Deadline.objects.filter(kind="report").exclude(remind_on=None).exists()
