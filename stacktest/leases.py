"""How workers share out jobs and mail. A row is due, leased to one try, or over.

Taking a row puts its due time one lease ahead, so that it falls due again if its worker dies.
"""

import uuid
from datetime import timedelta
from typing import Any, ClassVar

from django.db import models
from django.utils import timezone


class LeasedQuerySet(models.QuerySet):
    def due(self) -> "LeasedQuerySet":
        return self.filter(due_at__lte=timezone.now())

    def take(self, **changes: object) -> Any:
        """Lease the first row that is due, with these changes. None if there is none."""
        while row := self.due().first():
            lease = {"holder": uuid.uuid4(), "due_at": timezone.now() + row.LEASE}
            self.due().filter(pk=row.pk).update(tries=models.F("tries") + 1, **lease, **changes)
            if taken := self.model.objects.filter(pk=row.pk, holder=lease["holder"]).first():
                return taken
        return None


class Leased(models.Model):
    LEASE: ClassVar[timedelta]  # of silence, after which a worker counts as dead

    due_at = models.DateTimeField(default=timezone.now, null=True, db_index=True)  # none once it is over
    holder = models.UUIDField(null=True)  # new for each try, so that an earlier one can write no more
    tries = models.PositiveIntegerField(default=0)
    failure = models.TextField(blank=True)

    objects = LeasedQuerySet.as_manager()

    class Meta:
        abstract = True

    def renew(self, **changes: object) -> bool:
        """Give a sign of life, with these changes. False if this try no longer holds the row."""
        return self._write(due_at=timezone.now() + self.LEASE, **changes)

    def release(self, retry_in: timedelta | None = None, **changes: object) -> bool:
        """End this try, which is the last unless `retry_in` is given. False likewise."""
        return self._write(holder=None, due_at=timezone.now() + retry_in if retry_in else None, **changes)

    def _write(self, **changes: object) -> bool:
        held = type(self).objects.filter(pk=self.pk, holder=self.holder, holder__isnull=False)
        return bool(held.update(**changes))
