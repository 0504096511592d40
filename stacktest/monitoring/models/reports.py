from __future__ import annotations

from django.db import models

from stacktest.documents.models import Document


class PeriodicReport(Document):
    class Form(models.TextChoices):
        SEMIANNUAL = "semiannual", "Semiannual summary report"
        ANNUAL = "annual", "Annual report"
        DEVIATION = "deviation", "Deviation report"

    form = models.CharField(max_length=10, choices=Form)
    period_start = models.DateField("first day")
    period_end = models.DateField("last day")
    statements = models.JSONField(default=dict)  # what the plant says of each item that no data give
    with_temperatures = models.BooleanField(
        "add the hourly 180-minute temperatures, as one spreadsheet for each mill state", default=False
    )

    class Meta:
        verbose_name = "periodic report"

    @classmethod
    def form_for(cls, rule_key: str) -> Form:
        return {"cement": cls.Form.SEMIANNUAL, "sludge": cls.Form.ANNUAL}.get(rule_key, cls.Form.DEVIATION)
