"""What other apps' pages show of modeling."""

from typing import Any

from django import template

from stacktest.accounts.models import User
from stacktest.facilities.models import Unit
from stacktest.modeling.models import Modeling
from stacktest.runs.models import Test

register = template.Library()


@register.inclusion_tag("modeling/_offers.html")
def modeling_offers(test: Test, user: User) -> dict[str, Any]:
    """The modeling that a sludge test can take its inputs from."""
    model = test.unit.rule.dispersion
    if not (test.is_editable and model and model.requirement in test.requirements):
        return {}
    found = Modeling.objects.visible_to(user).filter(unit=test.unit).exclude(status="rejected")
    return {"test": test, "offers": found.order_by("-pk")[:3]}


@register.inclusion_tag("modeling/_changes.html")
def outdating_changes(unit: Unit, test_days: Any = None) -> dict[str, Any]:
    """Goes wherever a unit's sludge limits are shown. A test's own limits are marked by any later change."""
    changes = unit.site_changes.all() if unit.rule.dispersion else []
    first = min(test_days or [], default=None)
    return {"changes": [each for each in changes if each.still_needs or (first and first < each.changed_on)]}
