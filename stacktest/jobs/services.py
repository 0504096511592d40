"""Queues jobs and runs them.

A job's function takes the `Job` and JSON arguments. It may be run again after a crash, so it does its slow
work outside any transaction and writes its results last, within `job.finishing()`.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection
from django.utils import timezone
from django.utils.module_loading import import_string

from stacktest.accounts.models import User
from stacktest.atomic_files import is_disk_full
from stacktest.errors import DISK_FULL, Refusal
from stacktest.jobs.models import Job, TakenOverError

HEARTBEAT = timedelta(seconds=5)
MOST_TRIES = 3

logger = logging.getLogger(__name__)
Status = Job.Status


def start(
    function: Callable[..., object], user: User | None, title: str, *, priority: int = 0, **arguments: Any
) -> Job:
    """Queue `function(job, **arguments)` in the caller's transaction. Higher priorities go first."""
    path = f"{function.__module__}.{function.__qualname__}"
    return Job.objects.create(
        function=path, arguments=arguments, started_by=user, title=title[:200], priority=priority
    )


def retry(job: Job) -> None:
    """Only a failed job is queued again, so a second press of the button changes nothing."""
    failed = Job.objects.filter(pk=job.pk, status=Status.FAILED)
    failed.update(status=Status.QUEUED, due_at=timezone.now(), tries=0, failure="", step="", percent=0)


def run_queued(*jobs: Job) -> None:
    """Run these jobs, or all that wait, here and now: for tests and the demonstration."""
    while run_next(*jobs):
        pass


def run_next(*among: Job) -> bool:
    """False if no job is due."""
    queue = Job.objects.filter(pk__in=[job.pk for job in among]) if among else Job.objects.all()
    job = queue.order_by("-priority", "pk").take(status=Status.RUNNING, step="", percent=0)
    if job is None:
        return False
    if job.tries > 1:
        logger.warning("Job %s (%s) was interrupted on try %s", job.pk, job.function, job.tries - 1)
    try:
        if job.tries > MOST_TRIES:
            raise Refusal(f"It was interrupted {MOST_TRIES} times. The server may be short of memory.")
        with _heartbeat(job):
            import_string(job.function)(job, **job.arguments)
    except TakenOverError:
        logger.warning("Job %s (%s) went on in another worker", job.pk, job.function)
    except Refusal as refusal:
        job.release(status=Status.FAILED, failure=str(refusal))
    except Exception as error:
        logger.exception("Job %s (%s) failed", job.pk, job.function)
        failure = f"Something unexpected went wrong. The server's log has the details, under job {job.pk}."
        job.release(status=Status.FAILED, failure=DISK_FULL if is_disk_full(error) else failure)
    else:
        job.release(status=Status.DONE, step="", percent=100)
    return True


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    if connection.in_atomic_block:  # no other connection can see the job
        yield
        return
    over = threading.Event()

    def beat() -> None:
        while not over.wait(HEARTBEAT.total_seconds()):
            try:
                job.renew()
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
