from django.db import models
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.models import Organization, User
from stacktest.files.models import StoredFile
from stacktest.web.fields import OrderedJSONField


class Upload(models.Model):
    """A file on its way into a record's sheets and, once imported, the original of what it gave."""

    LABORATORY, WORKBOOK = "laboratory", "workbook"  # in place of a table, for a file that fills many sheets

    kind = models.CharField(max_length=10)  # of the record: a key of `places.PLACES`
    record = models.PositiveBigIntegerField()
    table = models.CharField(max_length=80, blank=True)  # its path; empty for a whole filled-in workbook
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    confidential = models.BooleanField(default=False)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)
    imported_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["kind", "record"], name="uploads_by_record")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:preview", args=[self.pk])

    @property
    def is_batch(self) -> bool:
        return self.table in (self.LABORATORY, self.WORKBOOK)


class ColumnMapping(models.Model):
    """How an organization last matched the columns of a file with certain headings."""

    organization = models.ForeignKey(Organization, models.CASCADE, related_name="+")
    purpose = models.CharField(max_length=300)  # the table that the file went into
    layout = models.CharField(max_length=8)
    columns = OrderedJSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["organization", "purpose", "layout"], name="one_mapping_per_layout"
            )
        ]

    def __str__(self) -> str:
        return self.purpose


class WorkbookMap(models.Model):
    """Where a firm's own workbook keeps the entries of one method's run."""

    organization = models.ForeignKey(Organization, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    method = models.CharField(max_length=20)
    layout = OrderedJSONField()  # a `WorkbookLayout`
    answers = OrderedJSONField(default=dict)  # to the questions that every such workbook raises

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def trail(self) -> str:
        return self.organization.trail
