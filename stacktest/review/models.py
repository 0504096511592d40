"""What a reviewer writes about a revision. The facility sees it once there is a decision."""

from typing import Any

from django.db import models
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.documents.models import Submission
from stacktest.errors import Refusal
from stacktest.files.models import Permanent, PermanentQuerySet, StoredFile


class Remark(models.Model):
    """Open to change, one at a time, only while its revision awaits a decision."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="%(class)ss")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    label = models.TextField(blank=True)  # what it is about, in words
    text = models.TextField(blank=True)

    objects = PermanentQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *arguments: Any, **keywords: Any) -> None:
        self._refuse_once_closed()
        super().save(*arguments, **keywords)

    def delete(self, *arguments: Any, **keywords: Any) -> Any:
        self._refuse_once_closed()
        return super().delete(*arguments, **keywords)

    def _refuse_once_closed(self) -> None:
        if not Submission.objects.filter(pk=self.submission_id, status=Submission.Status.SUBMITTED).exists():
            raise Refusal("This review is closed, so it cannot be changed.")


class Comment(Remark):
    """On a figure, on a run, or with neither on the whole document."""

    run = models.CharField(max_length=40, blank=True)
    figure = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.label or "The whole document"


class Ruling(Remark):
    """On a test: a run accepted or rejected, a failed check accepted, or a checklist topic answered."""

    class About(models.TextChoices):
        RUN = "run"
        CHECK = "check"
        TOPIC = "topic"

    about = models.CharField(max_length=5, choices=About)
    key = models.TextField()
    answer = models.CharField(max_length=10)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "about", "key"], name="one_ruling_each")]

    def __str__(self) -> str:
        return self.label


class Memo(Permanent):
    """Fixed with the decision. Its PDF is printed from `page` just after, so that no lock waits on that."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="memo")
    page = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    # The evaluation with the reviewer's rulings, if there were any.
    evaluation = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Review memo on {self.submission}"

    def open_fields(self) -> tuple[str, ...]:
        return () if self.pdf_id else ("pdf",)
