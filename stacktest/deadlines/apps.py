from django.apps import AppConfig


class DeadlinesConfig(AppConfig):
    name = "stacktest.deadlines"

    def ready(self) -> None:
        from stacktest.accounts.signals import access_ended
        from stacktest.deadlines.services import end_feed
        from stacktest.deadlines.signals import watch

        watch()
        access_ended.connect(lambda user, **others: end_feed(user), weak=False)
