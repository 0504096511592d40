from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "stacktest.runs"

    def ready(self) -> None:
        from stacktest.editor.services import edited
        from stacktest.facilities.models import Unit
        from stacktest.runs.plans import follow_profile

        edited.connect(follow_profile, sender=Unit)
