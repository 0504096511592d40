"""The web server."""

import gc
import socket
from contextlib import suppress
from http import HTTPStatus
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.template.loader import get_template
from django.urls import reverse
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error, RequestEntityTooLarge

from stacktest.atomic_files import is_disk_full
from stacktest.calc.engine.evaluate import evaluate
from stacktest.errors import DISK_FULL
from stacktest.formats.testfile import read_test_file
from stacktest.operations.error_pages import refusal
from stacktest.resources import EXAMPLES, TEMPLATES

_FIRST_PAGES = ("account", "home", "results", "runs", "editor")


class _Refused(Error):
    def __init__(self, status: HTTPStatus, request: HTTPRequestParser, title: str, reason: str) -> None:
        self.code, self.reason = status.value, status.phrase
        self.body, self.kind = refusal(request.path, request.headers.get("ACCEPT", ""), title, reason)

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        return f"{self.code} {self.reason}", [("Content-Type", self.kind)], self.body


class _Parser(HTTPRequestParser):
    """Waitress takes in a whole request before Django sees it, so it has to refuse in our words."""

    error: Error | None

    def received(self, data: bytes) -> int:
        try:
            consumed = super().received(data)
        except OSError as error:
            if not is_disk_full(error):
                raise
            with suppress(OSError):
                self.close()
            self.body_rcv, self.completed = None, True
            self.error = _Refused(HTTPStatus.INSUFFICIENT_STORAGE, self, "The disk is full", DISK_FULL)
            return len(data)
        if isinstance(self.error, RequestEntityTooLarge):
            reason = (
                f"A file may be at most {settings.LARGEST_UPLOAD // 1_000_000} MB, and all that is sent "
                f"at once at most {self.adj.max_request_body_size // 1_000_000} MB. Nothing was saved."
            )
            self.error = _Refused(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, self, "Too large", reason)
            self.expect_continue = False  # or the sender would be invited to send it all the same
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser


def create_server(listener: socket.socket) -> Any:
    application = get_wsgi_application()
    _warm_up()
    server = waitress.create_server(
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
    server.channel_class = _Channel
    return server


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
