from datetime import date
from typing import Any

from django import forms

from stacktest.accounts.models import User
from stacktest.calc.sheets.values import parse_number
from stacktest.modeling.models import Modeling, SiteChange, SludgeLimits
from stacktest.runs.models import Test
from stacktest.web.forms import DateInput, UploadField, group, laid_out, lines
from stacktest.web.merge_forms import MergingModelForm


def _in_the_past(form: forms.ModelForm, name: str) -> date | None:
    day = form.cleaned_data[name]
    if day and not date(1970, 1, 1) <= day <= form.instance.unit.facility.today():
        raise forms.ValidationError("Enter a date from 1970 up to today.")
    return day


class ModelingForm(MergingModelForm):
    helper = laid_out("title", group("", "model_name", "completed_on"), "description", "parameters")

    class Meta:
        model = Modeling
        fields = ["title", "model_name", "completed_on", "description", "parameters"]
        widgets = {"completed_on": DateInput, "description": lines(4), "parameters": lines(6)}

    def clean_completed_on(self) -> date | None:
        return _in_the_past(self, "completed_on")


class OutputForm(forms.Form):
    upload = UploadField(
        label="The model's file",
        help_text="AERMOD's main output, an ANNUAL or PERIOD plot file, or AERSCREEN's output.",
    )


class QuestionsForm(forms.Form):
    """What a model's file leaves open."""

    group = forms.ChoiceField(label="Source group", help_text="The one that holds the incinerator alone.")
    rate = forms.CharField(
        label="Modeled emission rate, g/s",
        required=False,
        help_text="The group's total as modeled, not the unit's actual emissions. Blank: the file's own.",
    )

    def __init__(self, *arguments: Any, groups: dict[str, tuple[str, ...]], **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        choices = [(name, f"{name} ({', '.join(ids[:8])})" if ids else name) for name, ids in groups.items()]
        if choices:
            self.fields["group"].choices = [("", "Choose"), *choices]  # type: ignore[attr-defined]
        else:
            del self.fields["group"]

    def clean_rate(self) -> Any:
        try:
            return parse_number(self.cleaned_data["rate"]) if self.cleaned_data["rate"] else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class LimitsForm(MergingModelForm):
    class Meta:
        model = SludgeLimits
        fields = ["title", "modeling_used", "test_used"]

    def __init__(self, *arguments: Any, user: User, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        instance = self.instance
        self.offered = {}
        for name, kind in (("modeling_used", Modeling), ("test_used", Test)):
            found = kind.objects.visible_to(user).filter(unit=instance.unit).exclude(status="rejected")
            if instance.organization_id != instance.unit.facility.keeper_id:
                # A firm must not come to see another's work through its own submission.
                found = found.filter(organization=instance.organization_id)
            field: Any = self.fields[name]
            field.queryset, field.empty_label = found.order_by("-pk"), None
            field.label_from_instance = lambda each: f"{each} ({each.get_status_display().lower()})"
            self.offered[name] = found.exists()


class SiteChangeForm(MergingModelForm):
    helper = laid_out(group("", "changed_on"), "description", "needs")

    class Meta:
        model = SiteChange
        fields = ["changed_on", "description", "needs"]
        widgets = {"changed_on": DateInput, "description": lines(), "needs": forms.RadioSelect}

    def clean_changed_on(self) -> date | None:
        return _in_the_past(self, "changed_on")
