from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class ReviewConfig(AppConfig):
    name = "stacktest.review"

    def ready(self) -> None:
        post_save.connect(_follow_reviewers, sender=settings.AUTH_USER_MODEL)


def _follow_reviewers(instance: Any, raw: bool, created: bool, **_: Any) -> None:
    from stacktest.review import permissions, remarks

    if not (raw or created or permissions.can_review(instance)) and instance.organization.kind == "agency":
        remarks.release_work(instance)
