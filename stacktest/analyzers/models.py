from django.db import models
from django.urls import reverse

from stacktest.facilities.models import Location
from stacktest.files.models import StoredFile
from stacktest.runs.models import Run, RunWindow, Test
from stacktest.web.fields import OrderedJSONField


class AnalyzerDay(models.Model):
    """No result rests on it directly: what is confirmed here is written out into the runs' sheets."""

    test = models.ForeignKey(Test, models.CASCADE, related_name="analyzer_days")
    location = models.ForeignKey(Location, models.PROTECT, related_name="+")
    entries = OrderedJSONField(default=dict)  # the text of its forms, by `selectors.entry_name`
    cylinders = OrderedJSONField(default=dict)  # by gas and level: the register's values when it was picked
    windows = OrderedJSONField(default=list)  # those that a person confirmed
    dismissed = OrderedJSONField(default=list)  # the ids of proposals that are not to be made again
    run_times = OrderedJSONField(default=dict)  # by window id: its run's own times when it was confirmed

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Analyzer day, {self.location.name}"

    def get_absolute_url(self) -> str:
        return reverse("analyzers:day", args=[self.test_id, self.pk])

    @property
    def trail(self) -> str:
        return f"document:{self.test_id}"


class LogFile(models.Model):
    class Role(models.TextChoices):
        LOGGER = "logger", "Logger file"
        MONITOR = "monitor", "Monitor export"

    day = models.ForeignKey(AnalyzerDay, models.CASCADE, related_name="files")
    role = models.CharField(max_length=7, choices=Role)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    answers = OrderedJSONField(default=dict)
    accepted = models.BooleanField(default=False)  # False while the reader has a question about it

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Filled(models.Model):
    """What a day last wrote on one sheet, by which it tells its own values from a person's."""

    day = models.ForeignKey(AnalyzerDay, models.CASCADE, related_name="filled")
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="+")
    window = models.ForeignKey(RunWindow, models.CASCADE, null=True, related_name="+")
    values = OrderedJSONField(default=list)  # each `cells.Value` that the day gives
    written = OrderedJSONField(default=list)  # each cell that it wrote, with the text
    added = models.BooleanField(default=False)  # the day made the sheet

    def __str__(self) -> str:
        return str(self.holder)

    @property
    def holder(self) -> Run | RunWindow:
        holder = self.run or self.window
        assert holder
        return holder
