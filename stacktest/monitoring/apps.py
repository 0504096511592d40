from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save


class MonitoringConfig(AppConfig):
    name = "stacktest.monitoring"

    def ready(self) -> None:
        post_save.connect(_follow_tests, sender="documents.Submission")


def _follow_tests(instance: Any, raw: bool, **_: Any) -> None:
    """A test that is sent or decided may start or end a limit."""
    sets_limits = instance.sent_on and "operating_limits" in instance.summary
    if sets_limits and not raw and instance.document.unit.monitors.exists():
        from stacktest.monitoring.judging import judge_later  # brings pandas

        judge_later(instance.document.unit, None)
