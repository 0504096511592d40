"""Records that are evidence: the ORM refuses to rewrite or delete them."""

from collections.abc import Collection
from typing import Any, NoReturn

from django.db import models

from stacktest.errors import Refusal


def _refuse(model: type[models.Model]) -> NoReturn:
    raise Refusal(f"This {model._meta.verbose_name} is on the record, so it cannot be changed or deleted.")


class PermanentQuerySet(models.QuerySet):
    def update(self, **changes: Any) -> NoReturn:
        _refuse(self.model)

    def delete(self) -> NoReturn:
        _refuse(self.model)


class Permanent(models.Model):
    objects = PermanentQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *arguments: Any, **keywords: Any) -> None:
        stored = type(self)._base_manager.filter(pk=self.pk).first() if self.pk is not None else None
        if stored:
            fixed = [field for field in self._meta.concrete_fields if field.name not in stored.open_fields()]
            if any(field.value_from_object(self) != field.value_from_object(stored) for field in fixed):
                _refuse(type(self))
        super().save(*arguments, **keywords)

    def delete(self, *arguments: Any, **keywords: Any) -> NoReturn:
        _refuse(type(self))

    def open_fields(self) -> Collection[str]:
        """The fields that may still be written."""
        return ()
