"""Shows a visitor to the demonstration where to look first."""

from typing import Any

from django import template

from stacktest.accounts.models import User
from stacktest.documents.models import Submission
from stacktest.filings.models import Filing
from stacktest.runs.models import Test
from stacktest.trips.models import Trip

register = template.Library()


@register.inclusion_tag("demo/_tour.html")
def tour(user: User) -> dict[str, Any]:
    tests = Test.objects.visible_to(user).order_by("pk")
    furnace = tests.filter(runs__method="29", unit__rule_key="permit").first()
    return {
        "role": user.role,
        "run": furnace and furnace.runs.first(),
        "kiln": tests.filter(unit__rule_key="cement").first(),
        "trip": Trip.objects.visible_to(user).exclude(name="").order_by("pk").first(),
        "corrected": Submission.objects.visible_to(user).filter(revision=2).order_by("pk").first(),
        "filing": Filing.objects.visible_to(user).order_by("pk").first(),
    }
