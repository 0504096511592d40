from datetime import date, timedelta
from typing import Any

from django import forms

from stacktest.monitoring.forms.days import check_order, day_field
from stacktest.monitoring.models import PeriodicReport
from stacktest.rendering.wording import day
from stacktest.web.forms import group, laid_out, lines
from stacktest.web.merge_forms import MergingModelForm

Form = PeriodicReport.Form
_LONGEST = timedelta(5 * 366)


def last_period(form: str, today: date) -> tuple[date, date]:
    """The latest calendar year or half-year that has ended."""
    if form != Form.ANNUAL and today.month > 6:
        return date(today.year, 1, 1), date(today.year, 6, 30)
    return date(today.year - 1, 1 if form == Form.ANNUAL else 7, 1), date(today.year - 1, 12, 31)


class ReportForm(MergingModelForm):
    period_start = day_field("First day")
    period_end = day_field("Last day")

    class Meta:
        model = PeriodicReport
        fields = ["period_start", "period_end", "with_temperatures"]

    def __init__(self, data: Any = None, files: Any = None, *, instance: PeriodicReport) -> None:
        super().__init__(data, files, instance=instance)
        self.items = instance.unit.rule.report.statements
        if not instance.unit.rule.report.offers_temperatures:
            del self.fields["with_temperatures"]
        others = list(self.fields)[2:]
        for key, item in self.items.items():
            self.fields[key] = forms.CharField(
                label=item.label,
                help_text=item.cite,
                initial=instance.statements.get(key),
                required=False,
                max_length=10_000,
                widget=lines(2),
            )
        self.helper = laid_out(
            group("Reporting period", "period_start", "period_end"),
            *others,
            group("Statements (write None where there is nothing to report)", *self.items),
        )

    def clean(self) -> None:
        if not check_order(self, "period_start", "period_end"):
            return
        first, last = self.cleaned_data["period_start"], self.cleaned_data["period_end"]
        if self.instance.form == Form.ANNUAL and (first, last) != (
            date(first.year, 1, 1),
            date(first.year, 12, 31),
        ):
            self.add_error(
                "period_end", "The annual report covers one calendar year, January 1 to December 31."
            )
        elif last - first > _LONGEST:
            self.add_error("period_end", "A report covers at most five years.")

    def title(self) -> str:
        report = self.instance
        span = f"{day(report.period_start)} to {day(report.period_end)}"
        return (
            f"{report.get_form_display()}, {report.period_start.year if report.form == Form.ANNUAL else span}"
        )

    def statements(self) -> dict[str, str]:
        return {key: self.cleaned_data[key] for key in self.items}
