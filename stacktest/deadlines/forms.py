from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone

from stacktest.calc.dates.counting import ADJUSTABLE, DayCount
from stacktest.calc.rules import get_rule
from stacktest.deadlines.models import Deadline, DeadlineQuerySet, Extension, UnitDates
from stacktest.deadlines.services import Counts
from stacktest.protocols.models import SetDays
from stacktest.web.forms import DayField, group, laid_out, lines
from stacktest.web.merge_forms import MergingForm, MergingModelForm
from stacktest.web.pages import search_words


class FilterForm(forms.Form):
    show = forms.ChoiceField(
        choices={"open": "Not yet met", "coming": "Still to come", "met": "Met", "all": "All"}, required=False
    )
    kind = forms.ChoiceField(choices=[("", "Any"), *Deadline.Kind.choices], required=False)
    q = forms.CharField(label="Facility or unit", max_length=200, required=False)

    helper = laid_out(group("", "show", "kind", "q"))

    def narrowed(self, rows: DeadlineQuerySet) -> DeadlineQuerySet:
        self.is_valid()  # a filter that cannot be read is shown as such, and left out
        asked = self.cleaned_data
        if asked.get("show") == "met":
            rows = rows.exclude(met_on=None).order_by("-due", "-pk")
        elif asked.get("show") == "coming":
            rows = rows.open().filter(due__gte=timezone.localdate() - timedelta(1))
        elif asked.get("show") != "all":
            rows = rows.open()
        for word in search_words(asked.get("q", "")):
            rows = rows.filter(Q(facility_name__icontains=word) | Q(unit_name__icontains=word))
        return rows.filter(kind=asked["kind"]) if asked.get("kind") else rows


class CountsForm(MergingForm):
    def __init__(self, *arguments: Any, rule_key: str, stored: Iterable[SetDays]) -> None:
        super().__init__(*arguments)
        modeled = get_rule(rule_key).dispersion
        self.keys = [key for key in ADJUSTABLE if modeled or key not in ("modelling", "limits")]
        for key in self.keys:
            self.fields[f"{key}_days"] = forms.IntegerField(
                label="Calendar days", min_value=0, max_value=730, required=False
            )
            self.fields[f"{key}_authority"] = forms.CharField(label="Set by", max_length=200, required=False)
        for row in stored:
            self.initial.update({f"{row.key}_days": row.days, f"{row.key}_authority": row.authority})
        self.helper = laid_out(
            *(group(ADJUSTABLE[key], f"{key}_days", f"{key}_authority") for key in self.keys)
        )

    def clean(self) -> dict[str, Any]:
        for key, count in self.counts.items():
            if count and not count.authority:
                self.add_error(f"{key}_authority", "Name the permit condition or the agency's rule.")
        return self.cleaned_data

    @property
    def counts(self) -> Counts:
        given = {
            key: [self.cleaned_data.get(f"{key}_{part}") for part in DayCount._fields] for key in self.keys
        }
        return {key: None if days is None else DayCount(days, by or "") for key, (days, by) in given.items()}


class UnitDatesForm(MergingModelForm):
    helper = laid_out(group("", "started_on", "at_capacity_on", "compliance_on"))

    class Meta:
        model = UnitDates
        fields = ["started_on", "at_capacity_on", "compliance_on"]
        field_classes = dict.fromkeys(fields, DayField)
        help_texts = {"at_capacity_on": "Part 60.", "compliance_on": "Part 63, and subpart BBBB."}

    def clean_at_capacity_on(self) -> Any:
        started, reached = self.cleaned_data.get("started_on"), self.cleaned_data["at_capacity_on"]
        if started and reached and reached < started:
            raise forms.ValidationError("This cannot come before startup.")
        return reached


class ExtensionForm(MergingModelForm):
    merges_fields = False

    helper = laid_out(group("", "until", "agreed_by", "agreed_on"), "reason")

    class Meta:
        model = Extension
        fields = ["until", "agreed_by", "agreed_on", "reason"]
        field_classes = {"until": DayField, "agreed_on": DayField}
        widgets = {"reason": lines(2)}
