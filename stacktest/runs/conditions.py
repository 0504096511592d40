"""The form field in which a person picks, or names, an operating condition."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from stacktest.calc.reference.conditions import LONGEST_NAME, NORMAL, condition_key, condition_label, in_order
from stacktest.calc.rules.base import Requirement


class SuggestingInput(forms.TextInput):
    suggestions: Iterable[str] = ()

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        options = format_html_join("", '<option value="{}">', ((text,) for text in self.suggestions))
        field = super().render(name, value, {**(attrs or {}), "list": f"{name}-names"}, renderer)
        return format_html('{}<datalist id="{}-names">{}</datalist>', field, name, options)


class ConditionField(forms.CharField):
    def __init__(self, known: list[str]) -> None:
        super().__init__(
            label="Operating condition",
            max_length=LONGEST_NAME,
            initial=NORMAL,
            required=False,
            widget=SuggestingInput(attrs={"placeholder": condition_label(NORMAL), "autocomplete": "off"}),
            help_text="Name a load, fuel or product, if the test has more than one.",
        )
        self.known, self.widget.suggestions = known, [condition_label(key) for key in known]

    def prepare_value(self, value: Any) -> str:
        return "" if value in (None, NORMAL) else condition_label(value)

    def to_python(self, value: Any) -> str:
        return condition_key(super().to_python(value) or "", self.known)


def condition_field(requirements: Iterable[Requirement], in_use: Iterable[str]) -> forms.Field:
    """A list to pick from where the rule names the conditions; otherwise free text."""
    named = [key for each in requirements for key in each.all_conditions if key != NORMAL]
    known = in_order([NORMAL, *named, *in_use])
    if named:
        return forms.ChoiceField(
            label="Operating condition", choices=[(key, condition_label(key)) for key in known]
        )
    return ConditionField(known)
