from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from stacktest.jobs.services import run_job
from stacktest.operations import housekeeping


def test_old_sessions_and_tasks_go_and_all_else_stays(db, caplog):
    now = timezone.now()
    for key, days in (("expired", -1), ("live", 1)):
        Session.objects.create(session_key=key, expire_date=now + timedelta(days))
    for _ in range(3):
        run_job.enqueue(0)
    old, recent, waiting = DBTaskResult.objects.all()
    for task, days in ((old, 8), (recent, 6)):
        DBTaskResult.objects.filter(pk=task.pk).update(status="SUCCESSFUL", started_at=now - timedelta(days))

    housekeeping.do_chores({}, 0)

    assert "failed" not in caplog.text
    assert [session.pk for session in Session.objects.all()] == ["live"]
    assert set(DBTaskResult.objects.filter(pk__in=[old.pk, recent.pk, waiting.pk])) == {recent, waiting}


def test_each_chore_keeps_its_interval_whatever_another_does(monkeypatch, caplog):
    done, due = [], {}
    monkeypatch.setattr(housekeeping, "CHORES", {lambda: 1 / 0: 10, lambda: done.append(now): 25})
    for now in range(0, 70, 10):
        housekeeping.do_chores(due, now)

    assert done == [0, 30, 60]
    assert caplog.text.count("Housekeeping failed") == 7
