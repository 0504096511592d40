"""Makes every form safe to send twice: by a double click, a reload, or a retry on a poor connection."""

import base64
import hashlib
import json
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from cryptography.fernet import Fernet
from django.contrib import messages
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.crypto import salted_hmac

from stacktest.web.middleware import Handler

REMEMBERED_FOR = 14 * 24 * 3600  # seconds; as long as an invitation's link lasts
LONGEST_TURN = 120  # seconds; a server that is killed never ends its turn
_KEPT_HEADERS = ("Content-Type", "Location", "Cache-Control")


class RepeatedPostMiddleware:
    """Answers a repeated POST with the first one's answer, and does not run its view again.

    Django masks the CSRF token afresh for each page that it renders, so the same token with the same entries
    is the same act. Posts to one address take turns, so a form is also checked and saved without a race.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with ExitStack() as turn:
            vars(request).update(post_turn=turn, post_receipt=None)
            response = self.get_response(request)
            receipt = vars(request)["post_receipt"]
            if receipt and response.status_code < 400 and not response.streaming:
                receipt.store(response)
            return response

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        is_form = request.method == "POST" and "csrfmiddlewaretoken" in request.POST
        if not is_form or not request.user.is_authenticated or "HX-Request" in request.headers:
            return None
        vars(request)["post_turn"].enter_context(_turn_at(request.path))
        receipt = Receipt(request)
        if (earlier := receipt.response()) is None:
            vars(request)["post_receipt"] = receipt
        elif "Location" in earlier:
            messages.info(request, "That form had been sent already, so nothing was done a second time.")
        return earlier


class Receipt:
    """An answer may show a secret link, so it is stored under a key that only the same request gives."""

    def __init__(self, request: HttpRequest) -> None:
        files = [(name, file.name, _digest(file)) for name, each in request.FILES.lists() for file in each]
        sent = json.dumps([request.user.pk, request.get_full_path(), list(request.POST.lists()), files])
        name, key = (salted_hmac(salt, sent, algorithm="sha256") for salt in ("receipt name", "receipt key"))
        self.name, self.cipher = f"receipt:{name.hexdigest()}", Fernet(base64.urlsafe_b64encode(key.digest()))

    def store(self, response: HttpResponse) -> None:
        headers = {name: response[name] for name in _KEPT_HEADERS if name in response}
        answer = json.dumps([response.status_code, headers, response.content.decode("latin-1")])
        cache.set(self.name, self.cipher.encrypt(zlib.compress(answer.encode())), REMEMBERED_FOR)

    def response(self) -> HttpResponse | None:
        if (stored := cache.get(self.name)) is None:
            return None
        status, headers, content = json.loads(zlib.decompress(self.cipher.decrypt(stored)))
        if "Location" in headers:
            return HttpResponseRedirect(headers["Location"])
        return HttpResponse(content.encode("latin-1"), status=status, headers=headers)


def _digest(file: Any) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


@contextmanager
def _turn_at(path: str) -> Iterator[None]:
    name = f"turn:{hashlib.sha256(path.encode()).hexdigest()}"
    give_up_at = time.monotonic() + LONGEST_TURN
    while not cache.add(name, True, LONGEST_TURN) and time.monotonic() < give_up_at:
        time.sleep(0.05)
    try:
        yield
    finally:
        cache.delete(name)
