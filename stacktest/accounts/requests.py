from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from stacktest.accounts.models import User


class Request(HttpRequest):
    """For annotations: every view needs a signed-in person unless it says otherwise."""

    user: User
    htmx: HtmxDetails
