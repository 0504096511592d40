from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class ReviewConfig(AppConfig):
    name = "stacktest.review"

    def ready(self) -> None:
        from stacktest.review.remarks import follow_reviewer

        post_save.connect(follow_reviewer, sender=settings.AUTH_USER_MODEL)
