from typing import Any

from django import forms

from stacktest.rendering.confidential.claims import labels, markable
from stacktest.runs.models import Test
from stacktest.web.forms import DateInput, UploadField, lines


class SectionForm(forms.Form):
    text = forms.CharField(
        required=False,
        max_length=20_000,
        widget=lines(16),
        help_text="Plain text. Leave an empty line between paragraphs.",
    )
    was = forms.CharField(required=False, widget=forms.HiddenInput)
    generated = forms.CharField(required=False, widget=forms.HiddenInput)


class ConfidentialForm(forms.Form):
    keys = forms.MultipleChoiceField(
        label="Process details", required=False, widget=forms.CheckboxSelectMultiple
    )
    attachments = forms.TypedMultipleChoiceField(
        coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, entries: Any, files: Any, test: Test) -> None:
        data, evaluation = test.as_submitted()
        # A claim on something that is blank just now stays on offer, or saving would drop it unseen.
        claimed = {key: label for key, label in labels(data).items() if key in data.confidential}
        attachments = list(test.attachments.all())
        initial = {
            "keys": list(claimed),
            "attachments": [each.pk for each in attachments if each.confidential],
        }
        super().__init__(entries, files, initial=initial | {"seen": str(initial)})
        self.offered: dict[str, list[Any]] = {
            "keys": list((dict(markable(data, evaluation)) | claimed).items()),
            "attachments": [(each.pk, each.name) for each in attachments],
        }
        for name, choices in self.offered.items():
            field: Any = self.fields[name]
            field.choices = choices
            if not choices:
                field.help_text = "None so far."

    def clean(self) -> None:
        """A page that was opened earlier must not untick what someone else has since claimed."""
        if self.cleaned_data.pop("seen", "") != self.initial["seen"]:
            raise forms.ValidationError(
                "Someone else has changed the claims. Open this page again to see them."
            )


class ReceiptForm(forms.Form):
    submission: forms.ModelChoiceField = forms.ModelChoiceField(
        None, label="Revision filed", empty_label=None
    )
    filed_on = forms.DateField(label="Day it was submitted in CEDRI", widget=DateInput)
    number = forms.CharField(label="Receipt or transaction number", max_length=100)
    upload = UploadField(label="Copy of the receipt", required=False)

    def __init__(self, entries: Any, files: Any, test: Test) -> None:
        super().__init__(entries, files, initial={"filed_on": test.unit.facility.today()})
        field: Any = self.fields["submission"]
        field.queryset = self.signed = test.submissions.exclude(signed_at=None).order_by("-revision")
        field.label_from_instance = lambda submission: f"Revision {submission.revision}"


class SchemaForm(forms.Form):
    upload = UploadField(label="Schema (.xsd)", help_text="One self-contained file. Nothing is fetched.")
