from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone

from stacktest.files.models import StoredFile


class Organisation(models.Model):
    class Kind(models.TextChoices):
        FIRM = "firm", "Test firm"
        PLANT = "plant", "Plant owner"
        AGENCY = "agency", "Agency"

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=10, choices=Kind)
    address = models.TextField(blank=True, max_length=500)
    phone = models.CharField(max_length=40, blank=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser):
    """A person acts for exactly one organisation, so nobody can stand on both sides of a filing."""

    class Role(models.TextChoices):
        TESTER = "tester", "Tester"
        CERTIFIER = "certifier", "Facility certifier"
        REVIEWER = "reviewer", "Agency reviewer"

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=150)
    title = models.CharField("job title", max_length=150, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="members")
    role = models.CharField(max_length=10, choices=Role)
    is_administrator = models.BooleanField("administers the organisation", default=False)
    is_site_administrator = models.BooleanField("administers the installation", default=False)
    is_active = models.BooleanField(default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name


class Mail(models.Model):
    """A message in the outbox, until the mail server takes it."""

    recipient = models.TextField()
    subject = models.CharField(max_length=200)
    body = models.TextField()
    queued_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, null=True)  # none once refused for good
    tries = models.PositiveIntegerField(default=0)
    failure = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.subject
