"""What each worker does now and then. Every chore is safe to do in several workers at once."""

import logging
import time
from collections.abc import Callable
from datetime import timedelta
from typing import NoReturn

from django.contrib.sessions.backends.db import SessionStore
from django.db import connection
from django.utils import timezone
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult

from stacktest.accounts.mail import send_due
from stacktest.deadlines.jobs import keep_deadlines
from stacktest.jobs.services import resume_interrupted
from stacktest.operations.storage import sweep_storage

_TICK, _MINUTES, _HOUR = 10, 300, 3600  # seconds
_TASKS_KEPT = timedelta(days=7)

logger = logging.getLogger(__name__)


def clear_old_rows() -> None:
    SessionStore.clear_expired()
    taken = DBTaskResult.objects.exclude(status=TaskResultStatus.READY)
    taken.filter(started_at__lt=timezone.now() - _TASKS_KEPT).delete()


def refresh_statistics() -> None:
    """SQLite chooses among indexes by them. PostgreSQL keeps its own up to date."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")


CHORES: dict[Callable[[], object], int] = {
    resume_interrupted: _TICK,
    keep_deadlines: _MINUTES,
    clear_old_rows: _HOUR,
    refresh_statistics: _HOUR,
    sweep_storage: _HOUR,
}


def do_chores(due: dict[Callable[[], object], float], now: float) -> None:
    """`due` keeps when each is next to be done. One that fails does not hold up the others."""
    for chore, interval in CHORES.items():
        if due.get(chore, now) <= now:
            due[chore] = now + interval
            try:
                chore()
            except Exception:
                logger.exception("Housekeeping failed in %s", chore.__name__)


def keep_house() -> NoReturn:
    due: dict[Callable[[], object], float] = {}
    while True:
        do_chores(due, time.monotonic())
        connection.close()
        time.sleep(_TICK)


def keep_sending_mail() -> NoReturn:
    """In a thread of its own, so that nothing else waits for a slow mail server."""
    while True:
        try:
            send_due()
        except Exception:
            logger.exception("Sending mail failed")
            connection.close()
            time.sleep(_TICK)
        time.sleep(1)
