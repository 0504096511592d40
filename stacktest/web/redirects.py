"""Leads the page addresses of release 0.1.0, which mail and calendars still hold, to today's."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.urls import is_valid_path

_RENAMED = {"modelling": "modeling", "organisation": "organization", "set-aside": "void"}


def redirect_old_addresses(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        path = "/".join(_RENAMED.get(part, part) for part in request.path_info.split("/"))
        if path == request.path_info or is_valid_path(request.path_info) or not is_valid_path(path):
            return get_response(request)
        if request.method == "POST":
            # Entries that waited on a device are posted to the address that they were typed at.
            request.path = request.path_info = path
            return get_response(request)
        query = request.META.get("QUERY_STRING")
        return HttpResponsePermanentRedirect(f"{path}?{query}" if query else path)

    return middleware
