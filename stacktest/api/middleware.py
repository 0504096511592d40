from django.http import HttpRequest, HttpResponse, JsonResponse

from stacktest.web.middleware import Handler

_DETAILS = {
    404: "There is no such address or record. /api/v1/ lists the addresses.",
    405: "This address does not take that method. The Allow header names those that it takes.",
}


def errors_as_json(get_response: Handler) -> Handler:
    """For the errors under /api/ that no operation gets to answer."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        status = response.status_code
        if status < 400 or not request.path.startswith("/api/") or "json" in response.get("Content-Type", ""):
            return response
        kept = {
            name: value for name, value in response.items() if name not in ("Content-Type", "Content-Length")
        }
        return JsonResponse(
            {"detail": _DETAILS.get(status, response.reason_phrase)}, status=status, headers=kept
        )

    return respond
