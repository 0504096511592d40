from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from stacktest.operations import housekeeping


def test_only_expired_sessions_go(db, caplog):
    now = timezone.now()
    for key, days in (("expired", -1), ("live", 1)):
        Session.objects.create(session_key=key, expire_date=now + timedelta(days))

    housekeeping.do_chores({}, 0)

    assert "failed" not in caplog.text
    assert [session.pk for session in Session.objects.all()] == ["live"]


def test_each_chore_keeps_its_interval_whatever_another_does(monkeypatch, caplog):
    done, due = [], {}
    monkeypatch.setattr(housekeeping, "CHORES", {lambda: 1 / 0: 10, lambda: done.append(now): 25})
    for now in range(0, 70, 10):
        housekeeping.do_chores(due, now)

    assert done == [0, 30, 60]
    assert caplog.text.count("Housekeeping failed") == 7
