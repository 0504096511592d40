from django.apps import AppConfig


class ProtocolsConfig(AppConfig):
    name = "stacktest.protocols"

    def ready(self) -> None:
        from stacktest.editor.services import edited
        from stacktest.facilities.models import Unit
        from stacktest.protocols.services import follow_profile

        edited.connect(follow_profile, sender=Unit)
