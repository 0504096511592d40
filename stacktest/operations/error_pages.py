"""Answers to requests that pass a limit or meet a full disk. They need neither database nor session."""

import json
import sys

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from stacktest.atomic_files import is_disk_full
from stacktest.errors import DISK_FULL


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    text_mb = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 1_000_000
    reasons: dict[type, str] = {
        TooManyFilesSent: f"At most {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files can be sent at once.",
        TooManyFieldsSent: f"At most {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} entries can be sent at once.",
        RequestDataTooBig: f"At most {text_mb} MB of text can be sent at once.",
    }
    if reason := reasons.get(type(exception)):
        advice = "Nothing was saved. Go back and send them in smaller batches."
        return HttpResponse(
            *refusal(
                request.path, request.headers.get("Accept", ""), "Too much at once", f"{reason} {advice}"
            ),
            status=400,
        )
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_disk_full(sys.exception()):
        return HttpResponse(
            *refusal(request.path, request.headers.get("Accept", ""), "The disk is full", DISK_FULL),
            status=507,
        )
    return defaults.server_error(request)


def refusal(path: str, accepted: str, title: str, reason: str) -> tuple[bytes, str]:
    """The body and its type: JSON for the API and our scripts, and otherwise a page."""
    if path.startswith("/api/v1/") or accepted == "application/json":
        return json.dumps({"detail": reason}).encode(), "application/json"
    page = render_to_string("not_accepted.html", {"title": title, "reason": reason})
    return page.encode(), "text/html; charset=utf-8"
