from typing import Any

from django import forms

from stacktest.accounts.models import User
from stacktest.facilities.models import Facility


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class DropForm(forms.Form):
    # Each file is judged by itself in `receive`, so that a bad one does not stop the others.
    uploads = forms.Field(
        label="Files",
        widget=_ManyFiles({"class": "drop"}),
        help_text="ERT XML files, ERT packages (_pkg.zip) or test files. Choose them, or drop them here.",
        error_messages={"required": "Choose at least one file."},
    )
    facility = forms.ModelChoiceField(
        Facility.objects.none(),
        required=False,
        empty_label="The one that each file names",
        help_text="A facility that you do not keep yet is added to your own records.",
    )

    def __init__(self, *arguments: Any, user: User) -> None:
        super().__init__(*arguments)
        self.fields["facility"].queryset = Facility.objects.visible_to(user)  # type: ignore[attr-defined]
