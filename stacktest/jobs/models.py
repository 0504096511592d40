from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import models, transaction

from stacktest.accounts.models import User
from stacktest.leases import Leased
from stacktest.web.fields import OrderedJSONField


class TakenOverError(Exception):
    """This worker was given up for dead, and the job is another's now."""


class Job(Leased):
    """One call of a function in the worker. `services.start` makes it; its record decides who sees it."""

    class Status(models.TextChoices):
        QUEUED = "queued", "Waiting its turn"
        RUNNING = "running", "Under way"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"

    LEASE = timedelta(seconds=30)

    title = models.CharField(max_length=200)
    function = models.CharField(max_length=200)  # its dotted path
    arguments = OrderedJSONField(default=dict)
    priority = models.SmallIntegerField(default=0)
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED, db_index=True)
    step = models.CharField(max_length=200, blank=True)
    percent = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.title

    @property
    def is_active(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    @property
    def has_failed(self) -> bool:
        return self.status == self.Status.FAILED

    def report(self, step: str, percent: int) -> None:
        """Say what is starting. Others see it only if no transaction is open."""
        if not self.renew(step=step[:200], percent=percent):
            raise TakenOverError

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction for the job's results. It also marks the job done, so they are written once."""
        with transaction.atomic():
            if not self.release(status=self.Status.DONE, step="", percent=100):
                raise TakenOverError
            yield
