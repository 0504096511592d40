from __future__ import annotations

from django.db import models
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.models import Organization, User
from stacktest.facilities.models import Facility
from stacktest.files.models import StoredFile
from stacktest.jobs.models import Job
from stacktest.runs.models import Test
from stacktest.web.fields import OrderedJSONField


class FilingQuerySet(models.QuerySet["Filing"]):
    def visible_to(self, user: User) -> FilingQuerySet:
        """The organization's own until it is a test, and then whoever may see that test."""
        unread = models.Q(test=None, organization=user.organization_id)
        return self.filter(unread | models.Q(test__in=Test.objects.visible_to(user)))


class Filing(models.Model):
    """A file that someone dropped in, and the test that it became."""

    organization = models.ForeignKey(Organization, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    facility = models.ForeignKey(Facility, models.CASCADE, null=True, related_name="+")  # if one was chosen
    test = models.OneToOneField(Test, models.CASCADE, null=True, related_name="filing")
    filed = OrderedJSONField(default=dict)  # an `ert.Filed`: its results, and what could not be used
    fingerprint = models.CharField(max_length=64, blank=True)  # of the test's entries, to tell a later change

    # As imported, for lists.
    compared = models.PositiveIntegerField(default=0)  # filed results that were recomputed
    not_recomputed = models.PositiveIntegerField(default=0)
    taken_as_filed = models.PositiveIntegerField(default=0)  # with no raw data behind them
    differences = models.PositiveIntegerField(default=0)
    failed_checks = models.PositiveIntegerField(default=0)
    unused = models.PositiveIntegerField(default=0)  # entries left out that may bear on results
    outcome = models.CharField(max_length=20, blank=True)
    answers = models.CharField(max_length=250, blank=True)  # both answers of its verdicts, in words

    objects = FilingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organization", "file"], name="one_filing_per_file")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("filings:filing", args=[self.pk])

    @property
    def all_agree(self) -> bool:
        """Whether every filed result was recomputed, and none differs."""
        return bool(self.compared) and not (self.differences or self.not_recomputed or self.taken_as_filed)
