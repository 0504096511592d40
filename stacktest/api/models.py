from __future__ import annotations

from django.db import models
from django.utils import timezone

from stacktest.accounts.models import User


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, user: User) -> TokenQuerySet:
        """One's own, and for an administrator those of the whole organization."""
        if user.is_administrator:
            return self.filter(user__organization=user.organization_id)
        return self.filter(user=user)


class Token(models.Model):
    """Lets a program act as its user."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100, help_text="Of the program or system that will use it.")
    may_upload = models.BooleanField("may also upload files", default=False)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    used_on = models.DateField(null=True)

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return f"API token “{self.name}” of {self.user}"

    @property
    def trail(self) -> str:
        return self.user.trail
