from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "stacktest.accounts"

    def ready(self) -> None:
        from stacktest.accounts import signals  # noqa: F401
