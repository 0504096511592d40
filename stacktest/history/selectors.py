from django.core.paginator import Page
from django.db.models import Q
from django.http import HttpRequest

from stacktest.history.models import Change
from stacktest.web.pages import page_of


def history_page(request: HttpRequest, *trails: str, hidden: Q | None = None) -> Page:
    """Newest first, for `history/_changes.html`."""
    changes = Change.objects.filter(trail__in=trails).select_related("user__organization")
    changes = changes.exclude(hidden) if hidden else changes
    return page_of(request, changes.order_by("-id"))
