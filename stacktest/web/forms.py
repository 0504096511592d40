"""Small things that most forms need."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Div, Fieldset, Layout
from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from stacktest.errors import Refusal


class DateInput(forms.DateInput):
    input_type = "date"


class DayField(forms.DateField):
    widget = DateInput

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise forms.ValidationError("Enter a year between 1900 and 2200.")


def lines(rows: int = 3) -> forms.Textarea:
    return forms.Textarea({"rows": rows})


class UploadField(forms.FileField):
    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > settings.LARGEST_UPLOAD:
            raise forms.ValidationError(f"A file may be at most {settings.LARGEST_UPLOAD // 1_000_000} MB.")


def laid_out(*parts: Any) -> FormHelper:
    """A crispy helper for `form_page.html`, which supplies the form tag and the button."""
    helper = FormHelper()
    helper.form_tag, helper.disable_csrf, helper.layout = False, True, Layout(*parts)
    return helper


def group(legend: str, *fields: Any) -> Fieldset:
    """Fields side by side. The legend is a template, so it must not hold users' text."""
    return Fieldset(legend, Div(*fields, css_class="fields"))


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files, or nothing on GET: `SomeForm(*posted(request))`."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


@contextmanager
def refusals_on(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Show a refusal on the form, which keeps what was typed."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(field, str(refusal))
