"""Makes, revokes and recognizes tokens."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from stacktest.accounts.mail import send_later
from stacktest.accounts.models import User
from stacktest.accounts.secrets import digest_of, new_secret
from stacktest.api.models import Token
from stacktest.history.services import record


@transaction.atomic
def make_token(user: User, name: str, may_upload: bool = False) -> str:
    """Gives the secret, which is not stored."""
    secret = f"stacktest_{new_secret()}"  # The prefix lets a scanner spot one that has leaked.
    token = Token.objects.create(user=user, name=name, may_upload=may_upload, digest=digest_of(secret))
    record(user, token, "Made", new="Reads and uploads" if may_upload else "Reads only")
    body = f"{token} was made. If that was not you, revoke it and change your password.\n"
    send_later([user.email], "A new API token acts for you in stacktest", body)
    return secret


@transaction.atomic
def revoke(user: User | None, token: Token) -> None:
    if Token.objects.filter(pk=token.pk).delete()[0]:
        record(user, token, "Revoked")


def revoke_if_inactive(instance: User, raw: bool, **others: Any) -> None:
    """So that making someone active again does not bring their tokens back."""
    if not (raw or instance.is_active):
        for token in Token.objects.filter(user=instance):
            revoke(None, token)


def recognize(secret: str) -> Token | None:
    live = Token.objects.filter(user__is_active=True).select_related("user__organization")
    token, today = live.filter(digest=digest_of(secret)).first(), timezone.localdate()
    if token and token.used_on != today:  # By the day, so that reading seldom has to write.
        Token.objects.filter(pk=token.pk).update(used_on=today)
    return token
