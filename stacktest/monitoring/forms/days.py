from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from stacktest.web.forms import DateInput


def day_field(label: str, **more: Any) -> forms.DateField:
    """Bounded, so that a slip in the year is caught."""
    bounds = [MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2099, 12, 31))]
    return forms.DateField(label=label, widget=DateInput, validators=bounds, **more)


def check_order(form: forms.BaseForm, first: str, last: str) -> bool:
    """True if both are given and in order."""
    start, end = form.cleaned_data.get(first), form.cleaned_data.get(last)
    if start and end and end < start:
        form.add_error(last, "This is before the start.")
    return bool(start and end and start <= end)


class DaysForm(forms.Form):
    first = day_field("From")
    last = day_field("To")

    def clean(self) -> None:
        check_order(self, "first", "last")
