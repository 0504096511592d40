"""Puts changes that django-allauth makes into the organization's history."""

from typing import Any

from allauth.account.signals import password_changed, password_reset, password_set
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_removed, authenticator_reset
from django.dispatch import Signal, receiver

from stacktest.accounts.models import User
from stacktest.history.services import record

_EVENTS = {
    password_changed: "Password changed",
    password_set: "Password set",
    password_reset: "Password reset by email",
    authenticator_reset: "Recovery codes replaced",
}
_TOTP_EVENTS = {
    authenticator_added: "Two-step sign-in turned on",
    authenticator_removed: "Two-step sign-in turned off",
}


@receiver(list(_EVENTS))
def _record_event(signal: Signal, user: User, **others: Any) -> None:
    record(user, user, _EVENTS[signal])


@receiver(list(_TOTP_EVENTS))
def _record_totp_event(signal: Signal, user: User, authenticator: Authenticator, **others: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:  # recovery codes come and go with it
        record(user, user, _TOTP_EVENTS[signal])
