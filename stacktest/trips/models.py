from __future__ import annotations

from django.db import models
from django.urls import reverse

from stacktest.accounts.models import Organization, User
from stacktest.equipment.models import Item
from stacktest.facilities.models import Facility
from stacktest.files.models import StoredFile
from stacktest.jobs.models import Job
from stacktest.rendering.wording import counted, joined, listing
from stacktest.runs.models import Test
from stacktest.web.pages import Link

# What a job sends to the agency for all its units at once.
DOCUMENT_TYPES = {"protocol": "Protocol", "notice": "Notice", "report": "Report"}
_NAMED_UNITS = 4


class TripQuerySet(models.QuerySet["Trip"]):
    def visible_to(self, user: User) -> TripQuerySet:
        """As its tests are, which all have its facility and organization."""
        seen = TripTest.objects.filter(trip=models.OuterRef("pk"), test__in=Test.objects.visible_to(user))
        return self.filter(models.Exists(seen))


class Trip(models.Model):
    """Every test is in one. Its dates are those of its tests."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="trips")
    organization = models.ForeignKey(Organization, models.PROTECT, related_name="+")
    name = models.CharField("name or job number", max_length=150, blank=True)
    crew = models.TextField(
        max_length=2000, blank=True, help_text="One to a line, as in: Ana Ruiz, team leader."
    )
    equipment = models.ManyToManyField(Item, blank=True, related_name="trips")

    objects = TripQuerySet.as_manager()

    class Meta:
        verbose_name = "job"

    def __str__(self) -> str:
        if self.name:
            return self.name
        units = list(dict.fromkeys(self.tests.values_list("unit__name", flat=True)))
        return f"Job for {listing(units) if len(units) <= _NAMED_UNITS else counted(len(units), 'unit')}"

    def get_absolute_url(self) -> str:
        return reverse("trips:trip", args=[self.pk])

    @property
    def trail(self) -> str:
        return f"trip:{self.pk}"

    @property
    def crumbs(self) -> list[Link]:
        return [*self.facility.crumbs, Link(str(self), self.get_absolute_url())]

    @property
    def tests(self) -> models.QuerySet[Test]:
        return Test.objects.filter(trip_link__trip=self).select_related("unit__facility").order_by("pk")

    @property
    def crew_members(self) -> list[str]:
        return [line.strip() for line in self.crew.splitlines() if line.strip()]

    def tester_details(self) -> dict[str, tuple[str, ...]]:
        """What it adds to the firm's details in each test's report."""
        items = self.equipment.order_by("kind", "name")
        details = {
            "crew": tuple(self.crew_members),
            "equipment": tuple(joined(str(item), item.description) for item in items),
        }
        return {name: lines for name, lines in details.items() if lines}


class TripTest(models.Model):
    """A test's place in its job."""

    trip = models.ForeignKey(Trip, models.CASCADE, related_name="links")
    test = models.OneToOneField(Test, models.CASCADE, related_name="trip_link")

    def __str__(self) -> str:
        return str(self.test)


class CombinedPdf(models.Model):
    """The protocols, notices or reports of a job's units, behind one cover."""

    trip = models.ForeignKey(Trip, models.CASCADE, related_name="pdfs")
    document_type = models.CharField(max_length=8, choices=DOCUMENT_TYPES)
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    fingerprint = models.CharField(max_length=64, blank=True)  # of what it shows
    is_draft = models.BooleanField(default=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    public_file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["trip", "document_type"], name="one_pdf_per_document_type")
        ]

    def __str__(self) -> str:
        return f"{DOCUMENT_TYPES[self.document_type]} of {self.trip}"
