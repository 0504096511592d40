from django.apps import AppConfig


class DeadlinesConfig(AppConfig):
    name = "stacktest.deadlines"

    def ready(self) -> None:
        from stacktest.deadlines.watching import watch

        watch()
