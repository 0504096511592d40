"""Tags and filters available in every page."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from stacktest.calc.reference.conditions import condition_label, place_label
from stacktest.calc.reference.parameters import WINDOWS
from stacktest.calc.trace import Figure, Flag, Origin
from stacktest.calc.trace.markup import NumbersHtml, SymbolsHtml, symbol_html
from stacktest.calc.trace.notation import WORKING_DIGITS, figure_text
from stacktest.calc.trace.rounding import display
from stacktest.calc.trace.unit_text import unit_text
from stacktest.calc.trace.verdicts import Answers, Verdict

register = template.Library()
register.filter(condition_label)

# A sign and a word go with each color.
_TONES = {
    "good": ("✓", ("pass", "complies", "approved", "set", "done")),
    "bad": ("✕", ("error", "fail", "exceeds", "rejected", "overdue", "failed")),
    "wary": ("!", ("warn", "missing", "indeterminate", "provisional", "deficient")),
}
_WORDS = {"error": "Impossible", "fail": "Fails", "warn": "Warning", "pass": "Passes"}


@register.simple_tag
def badge(status: str, text: str = "") -> SafeString:
    tone, sign = next(((tone, sign) for tone, (sign, of) in _TONES.items() if status in of), ("plain", "•"))
    word = text or _WORDS.get(status, status.capitalize())
    return format_html(
        '<span class="status {}"><span aria-hidden="true">{}</span> {}</span>', tone, sign, word
    )


@register.simple_tag
def answers(both: Answers) -> SafeString:
    """A verdict's two answers. It is green only with nothing left in doubt."""
    first, *rest = ["Complies", "; ".join(both.parts)] if both.tone == "complies" else both.parts
    return format_html(
        "{}{}", badge(both.tone, first), format_html(" <small>{}</small>", rest[0]) if rest else ""
    )


@register.simple_tag
def listed_answers(outcome: str, text: str) -> SafeString:
    """For a list, which holds them as text. Other documents, and older revisions, have only an outcome."""
    return answers(Answers.from_text(text, outcome)) if text else badge(outcome)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, name: str, text: str) -> SafeString:
    url = reverse(name)
    current = "page" if context["request"].path == url else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, text)


@register.simple_tag(takes_context=True)
def figure(context: template.Context, shown: Figure | None, text: str = "") -> str:
    """A number that opens to its working, which the page's `figure_url` serves."""
    if shown is None:
        return ""
    marked = shown.value is not None and shown.origin in (Origin.TYPED, Origin.BORROWED)
    mark = shown.origin.value if marked else ""
    url = f"{context['figure_url']}?{urlencode({'id': shown.id})}"
    return format_html(
        '{}<a class="figure-link{}" href="{}">{}</a>',
        format_html('<small class="origin">{}</small> ', mark) if mark else "",
        " incomplete" if shown.value is None else " non-detect" if shown.flag in (Flag.BDL, Flag.DLL) else "",
        url,
        text or figure_text(shown),
    )


@register.filter
def runs_behind(result: Figure) -> list[tuple[str, list[Figure]]]:
    """The runs that a result is the average or the highest of, by condition where it weights two."""
    inputs = list(result.inputs)
    means = [each for each in inputs if each.name.startswith("mean_")]
    if result.name == "mill_weighted":
        return [
            (place_label(None, mean.scope.condition), runs)
            for mean in means
            for _, runs in runs_behind(mean)
            if mean.scope
        ]
    if not result.name.startswith(("mean_", "highest_observed")):
        return []
    restated = len(inputs) == 1 and means
    return runs_behind(means[0]) if restated else [("", inputs)]


@register.filter
def precise(shown: Figure) -> str:
    return figure_text(shown, WORKING_DIGITS)


@register.filter
def as_limit(shown: Figure) -> str:
    """An operating limit has more figures than a result, since the plant must keep to it."""
    return "" if shown.value is None else display(shown.value, WORKING_DIGITS, trim=True)


@register.filter
def averaging(window: str) -> str:
    return WINDOWS.get(window, window)


@register.filter
def symbol(written: str) -> SafeString:
    return mark_safe(symbol_html(written))


@register.filter
def in_symbols(shown: Figure) -> SafeString:
    return mark_safe(SymbolsHtml().equation(shown.expression) if shown.expression is not None else "")


@register.filter
def in_numbers(shown: Figure) -> SafeString:
    return mark_safe(NumbersHtml().write(shown.expression) if shown.expression is not None else "")


@register.filter
def place_beside_title(verdict: Verdict) -> str:
    """As much of its place as its title does not say."""
    location, condition, title = verdict.scope.location or "", verdict.scope.condition or "", verdict.title
    return place_label(
        None if location in title else location, None if place_label(None, condition) in title else condition
    )


@register.filter
def place(located: Any) -> str:
    """Of anything with a location and a condition."""
    return place_label(located.location, located.condition)


@register.filter
def within(text: str, run_label: str | None) -> str:
    """Text shown under a run's name need not name that run again."""
    return text.replace(f" ({run_label})", "") if run_label else text


@register.filter
def lookup(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key) if mapping else None


register.filter("unit", unit_text)
