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
_TONES = {"met": "done", "late": "warn", "overdue": "overdue", "soon": "warn", "open": "open"}
_OVERDUE, _COMING, _OF_UNIT = 3, 6, 20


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
    return {"unit": unit, "deadlines": Deadline.objects.visible_to(user).open().filter(unit=unit)[:_OF_UNIT]}
