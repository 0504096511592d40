"""Panels that other apps' pages show. Each reads a few indexed rows, however many there are."""

from typing import Any

from django import template
from django.utils import timezone
from django.utils.safestring import SafeString

from stacktest.accounts.models import User
from stacktest.deadlines.models import Deadline
from stacktest.facilities.models import Unit
from stacktest.web.tags import badge

register = template.Library()
_TONES = {
    "met": "done",
    "late": "warn",
    "returned": "warn",
    "overdue": "overdue",
    "soon": "warn",
    "open": "open",
}
_OVERDUE, _COMING, _OF_UNIT = 2, 4, 20


@register.simple_tag
def standing(deadline: Deadline) -> SafeString:
    return badge(_TONES[deadline.status], deadline.standing)


@register.inclusion_tag("deadlines/_home.html")
def nearest_deadlines(user: User) -> dict[str, Any]:
    """A backlog of old ones must not hide what is coming."""
    rows, today = Deadline.objects.visible_to(user).open(), timezone.localdate()
    past = list(rows.filter(due__lt=today).order_by("-due", "-pk")[: _OVERDUE + 1])
    shown = [*reversed(past[:_OVERDUE]), *rows.filter(due__gte=today)[:_COMING]]
    return {"deadlines": shown, "more_overdue": len(past) > _OVERDUE}


@register.inclusion_tag("deadlines/_unit.html")
def unit_deadlines(unit: Unit, user: User) -> dict[str, Any]:
    # Sorted here: an ordered query would walk the index of all the organization's deadlines.
    rows = Deadline.objects.visible_to(user).filter(unit=unit).order_by()
    still_open = sorted((row for row in rows if row.met_on is None), key=lambda row: (row.due, row.pk))
    return {"unit": unit, "deadlines": still_open[:_OF_UNIT]}
