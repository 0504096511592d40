"""Queues jobs, runs them, and takes up those whose worker died.

A job's function takes the `Job` and JSON arguments. It may be run again after a crash, so it does its slow
work outside any transaction and writes its results last, within `job.finishing()`.
"""

import logging
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, models, transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from stacktest.accounts.models import User
from stacktest.atomic_files import is_disk_full
from stacktest.errors import DISK_FULL, Refusal
from stacktest.jobs.models import Job, TakenOverError

HEARTBEAT = timedelta(seconds=5)
LEASE = timedelta(seconds=30)  # of silence, after which a worker counts as dead
MOST_TRIES = 3

logger = logging.getLogger(__name__)
Status = Job.Status


@transaction.atomic
def start(
    function: Callable[..., object], user: User | None, title: str, *, priority: int = 0, **arguments: Any
) -> Job:
    """Queue `function(job, **arguments)` in the caller's transaction. Higher priorities go first."""
    path = f"{function.__module__}.{function.__qualname__}"
    job = Job.objects.create(
        function=path, arguments=arguments, started_by=user, title=title[:200], priority=priority
    )
    _queue(job)
    return job


@transaction.atomic
def retry(job: Job) -> None:
    """Only a failed job is queued again, so a second press of the button changes nothing."""
    if Job.objects.filter(pk=job.pk, status=Status.FAILED).update(tries=0, failure=""):
        _queue(job)


def resume_interrupted() -> int:
    """Queue again each job whose worker fell silent, and give their number. Any process may call it."""
    waiting = DBTaskResult.objects.filter(pk=models.OuterRef("task_id"), status=TaskResultStatus.READY)
    # A worker can also die between taking the queue's entry and taking the job.
    lost = models.Q(status=Status.RUNNING) | models.Q(~models.Exists(waiting), status=Status.QUEUED)
    silent = Job.objects.filter(lost, seen_at__lt=timezone.now() - LEASE)
    if not silent.exists():
        return 0
    with transaction.atomic():
        jobs = list(silent.select_for_update(skip_locked=True))
        for job in jobs:
            logger.warning("Job %s (%s) was interrupted on try %s", job.pk, job.function, job.tries)
            if job.tries < MOST_TRIES:
                _queue(job)
                continue
            job.status = Status.FAILED
            job.failure = f"It was interrupted {job.tries} times. The server may be short of memory."
            job.save()
    return len(jobs)


def run_queued(*jobs: Job) -> None:
    """Run these jobs, or all that wait, here and now: for tests and the demonstration."""
    waiting = Job.objects.filter(status=Status.QUEUED).order_by("-priority", "pk")
    if jobs:
        waiting = waiting.filter(pk__in=[job.pk for job in jobs])
    while job := waiting.first():
        DBTaskResult.objects.filter(pk__in=[job.task_id]).delete()
        run_job.call(job.pk)


def _queue(job: Job) -> None:
    job.task_id = run_job.using(priority=job.priority).enqueue(job.pk).id
    job.status, job.holder, job.step, job.percent, job.seen_at = Status.QUEUED, None, "", 0, timezone.now()
    job.save(update_fields=["task_id", "status", "holder", "step", "percent", "seen_at"])


@task()
def run_job(pk: int) -> None:
    holder = uuid.uuid4()
    Job.objects.filter(pk=pk, status=Status.QUEUED).update(
        status=Status.RUNNING, holder=holder, tries=models.F("tries") + 1, seen_at=timezone.now()
    )
    job = Job.objects.filter(pk=pk, holder=holder).first()
    if job is None:
        return
    try:
        with _heartbeat(job):
            import_string(job.function)(job, **job.arguments)
    except TakenOverError:
        logger.warning("Job %s (%s) went on in another worker", pk, job.function)
    except Refusal as refusal:
        job.write(status=Status.FAILED, failure=str(refusal))
    except Exception as error:
        logger.exception("Job %s (%s) failed", pk, job.function)
        failure = f"Something unexpected went wrong. The server's log has the details, under job {pk}."
        job.write(status=Status.FAILED, failure=DISK_FULL if is_disk_full(error) else failure)
    else:
        job.write(status=Status.DONE, step="", percent=100)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    if connection.in_atomic_block:  # no other connection can see the job
        yield
        return
    over = threading.Event()

    def beat() -> None:
        while not over.wait(HEARTBEAT.total_seconds()):
            try:
                job.write()
            except DatabaseError:
                logger.warning("Job %s missed a heartbeat", job.pk, exc_info=True)
            finally:
                connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
