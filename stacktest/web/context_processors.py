from typing import Any

from django.conf import settings
from django.http import HttpRequest

from stacktest import __version__


def installation(request: HttpRequest) -> dict[str, Any]:
    return {"demo": settings.DEMO, "sends_mail": settings.SENDS_MAIL, "version": __version__}
