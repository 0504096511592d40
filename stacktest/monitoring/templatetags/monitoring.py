from django import template

from stacktest.calc.parameters import WINDOWS
from stacktest.monitoring.reporting.tables import shown

register = template.Library()
register.filter("shown", shown)


@register.filter
def window_words(window: str) -> str:
    return WINDOWS.get(window, window)
