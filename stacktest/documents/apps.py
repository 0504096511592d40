from django.apps import AppConfig
from django.db.models.signals import post_migrate


class DocumentsConfig(AppConfig):
    name = "stacktest.documents"

    def ready(self) -> None:
        from stacktest.documents.text_index import build_text_indexes

        post_migrate.connect(build_text_indexes, sender=self)
