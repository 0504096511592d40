"""An empty installation's first administrator."""

from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import salted_hmac

from stacktest.accounts.models import Organization, User
from stacktest.errors import Refusal
from stacktest.history.services import record

_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Via")


def is_unclaimed() -> bool:
    return not User.objects.exists()


def setup_code() -> str:
    """Comes from the secret key, so every process agrees on it."""
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:24]


def setup_link() -> str:
    """For the server to print as it starts. Empty once there is an administrator."""
    return f"{settings.SITE_URL}{reverse('accounts:start')}?code={setup_code()}" if is_unclaimed() else ""


def needs_code(request: HttpRequest) -> bool:
    """Only someone at the machine itself, which has no public address, is spared the code."""
    return not (
        urlsplit(settings.SITE_URL).hostname in _LOOPBACK
        and urlsplit(f"//{request.get_host()}").hostname in _LOOPBACK
        and request.META.get("REMOTE_ADDR") in _LOOPBACK
        and not any(header in request.headers for header in _PROXY_HEADERS)
    )


@transaction.atomic
def create_first_administrator(person: User, organization: Organization) -> User:
    # There is no row of our own to lock yet, and of two at once only one may pass.
    ContentType.objects.select_for_update().get(pk=ContentType.objects.get_for_model(User).pk)
    if not is_unclaimed():
        raise Refusal("This installation already has an administrator. Ask them for an invitation.")
    organization.save()
    person.organization, person.role = organization, organization.roles[0]
    person.is_administrator = person.is_site_administrator = True
    person.save()
    record(person, organization, "Created")
    record(person, person, "Became the first administrator", new=person.email)
    return person
