"""The web server."""

import gc
import socket
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.template.loader import get_template
from django.urls import reverse

from stacktest.calc.evaluate import evaluate
from stacktest.formats.testfile import read_test_file
from stacktest.resources import EXAMPLES, TEMPLATES

_FIRST_PAGES = ("account", "home", "results", "runs", "editor")


def create_server(listener: socket.socket) -> Any:
    application = get_wsgi_application()
    _warm_up()
    return waitress.create_server(
        application,
        sockets=[listener],
        ident="stacktest",
        threads=8,
        connection_limit=500,  # A browser keeps up to six open.
        asyncore_use_poll=True,
        # With room to spare, so that a file that is somewhat too large gets its form's own message.
        max_request_body_size=2 * settings.LARGEST_UPLOAD + settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
        **_proxy_options(),
    )


def _proxy_options() -> dict[str, Any]:
    if not settings.HTTPS:
        # Nothing believes these headers, but the first start takes them as a sign of a distant visitor.
        return {"clear_untrusted_proxy_headers": False}
    return {
        "url_scheme": "https",  # or a proxy that does not say so would be redirected for ever
        "trusted_proxy": settings.PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }


def _warm_up() -> None:
    """Load now what the first requests would wait for."""
    reverse("home")
    evaluate(read_test_file((EXAMPLES / "furnace-chromium.json").read_bytes()))
    for folder in _FIRST_PAGES:
        for path in (TEMPLATES / folder).glob("*.html"):
            get_template(f"{folder}/{path.name}")
    gc.freeze()
