from __future__ import annotations

import hashlib
import json
from collections.abc import Collection
from functools import cached_property
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.models import Organization, User
from stacktest.documents.models.documents import OUTSIDE, Content, Document, status_badges
from stacktest.documents.objections import Objection, after_objections, is_unexplained, worst
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.files.permanent import Permanent, PermanentQuerySet
from stacktest.web.fields import OrderedJSONField

_LISTED_BY = ("assigned_to", "kind", "outcome", "facility_name", "unit_name", "title")


class SubmissionQuerySet(PermanentQuerySet):
    def visible_to(self, user: User) -> SubmissionQuerySet:
        """Every revision of one's own documents, and for an agency those that were sent to it."""
        own = models.Exists(Document.objects.visible_to(user).filter(pk=models.OuterRef("document")))
        return self.filter(models.Q(agency=user.organization_id) | own)

    def sent(self) -> SubmissionQuerySet:
        return self.filter(sent_on__isnull=False)

    def standing(self) -> SubmissionQuerySet:
        """Of each document, the last revision sent. It stands while a correction is being prepared."""
        later = Submission.objects.sent().filter(
            document=models.OuterRef("document"), revision__gt=models.OuterRef("revision")
        )
        return self.sent().filter(~models.Exists(later))


def with_standing(listed: models.QuerySet, through: str = "") -> models.QuerySet:
    """For a list that shows each document's `badges`. `through` leads to the document, as in "test__"."""
    last_sent = Submission.objects.standing().defer("summary")
    return listed.prefetch_related(models.Prefetch(f"{through}submissions", last_sent, "standing_revisions"))


def _person() -> Any:
    return models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")


class Submission(Permanent):
    """One revision of a document, frozen. `record` holds its content and its attachments' hashes.

    Signature, sending and decision are each written once, by `review.services`. Where one happened outside
    the application, its `…_by` is whoever recorded it, and its `…_at` is when they did.
    """

    class Status(models.TextChoices):
        CERTIFYING = "certifying", "With the certifier"
        WITHDRAWN = "withdrawn", "Not sent"
        SIGNED = "signed", "Signed, not yet sent"
        SUBMITTED = "submitted", "Submitted"
        SUPERSEDED = "superseded", "Replaced by a later revision"
        DEFICIENT = "deficient", "Notice of deficiency"
        APPROVED = "approved", "Approved"
        REJECTED = "rejected", "Rejected"

    class Finding(models.TextChoices):
        COMPLIES = "complies", "In compliance"
        EXCEEDS = "exceeds", "Not in compliance"
        INDETERMINATE = "indeterminate", "Indeterminate"
        INFORMATION = "information", "For information"

    DECISIONS: ClassVar[tuple[str, ...]] = (Status.APPROVED, Status.DEFICIENT, Status.REJECTED)

    document = models.ForeignKey(Document, models.PROTECT, related_name="submissions")
    revision = models.PositiveSmallIntegerField()
    record = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    summary = OrderedJSONField(default=dict)
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    frozen_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=12, choices=Status, default=Status.CERTIFYING)
    withdrawal = models.TextField(blank=True)  # who took or sent it back, and why

    # As they were when it was frozen, so that an agency's lists never read the working record.
    kind = models.CharField(max_length=30, default="")
    title = models.CharField(max_length=200, default="")
    facility_name = models.CharField(max_length=200, default="")
    unit_name = models.CharField(max_length=200, default="")
    outcome = models.CharField(max_length=40, blank=True)
    answers = models.CharField(
        max_length=250, blank=True
    )  # of a test: both answers of its verdicts, in words

    signed_by = _person()
    signed_at = models.DateTimeField(null=True, blank=True)
    signed_on = models.DateField(null=True, blank=True)  # dates are the facility's
    signed_outside = models.BooleanField(default=False)
    signer_name = models.CharField(max_length=150, blank=True)
    signer_title = models.CharField(max_length=150, blank=True)
    statement = models.TextField(blank=True)

    agency = models.ForeignKey(Organization, models.PROTECT, null=True, blank=True, related_name="+")
    agency_name = models.CharField(max_length=200, blank=True)
    sent_by = _person()
    sent_on = models.DateField(null=True, blank=True)
    sent_outside = models.BooleanField(default=False)
    sent_how = models.CharField(max_length=200, blank=True)

    assigned_to = _person()
    decided_by = _person()
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_on = models.DateField(null=True, blank=True)
    decided_outside = models.BooleanField(default=False)
    finding = models.CharField(max_length=15, choices=Finding, blank=True)
    reasons = models.TextField(blank=True)
    sections = OrderedJSONField(default=dict, blank=True)  # key of each section sent back: why
    # In place of `summary`, where the reviewer's rulings on runs and checks bear on the results.
    reviewed_summary = OrderedJSONField(null=True, blank=True)

    objects = SubmissionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "revision"], name="one_per_revision")]
        # They hold all that the queue filters by, so that it reads only the rows that it shows.
        indexes = [
            models.Index(fields=["agency", "status", "sent_on", "id", *_LISTED_BY], name="queue_by_status"),
            models.Index(fields=["agency", "sent_on", "id", *_LISTED_BY], name="queue_by_day"),
        ]

    def __str__(self) -> str:
        return f"{self.title}, revision {self.revision}"

    def get_absolute_url(self) -> str:
        return reverse("review:submission", args=[self.pk])

    @property
    def trail(self) -> str:
        """The agency's own history of its review."""
        return f"submission:{self.pk}"

    @property
    def kind_title(self) -> str:
        return str(Document.kinds()[self.kind]._meta.verbose_name)

    @property
    def is_decided(self) -> bool:
        return self.status in self.DECISIONS

    @property
    def status_from_outside(self) -> bool:
        if self.status == self.Status.SIGNED:
            return self.signed_outside
        return self.sent_outside if self.status == self.Status.SUBMITTED else self.decided_outside

    def get_status_display(self) -> str:  # type: ignore[no-redef]
        return self.Status(self.status).label + OUTSIDE * self.status_from_outside

    @property
    def days_waited(self) -> int | None:
        """Since it was sent, until it was decided or else until today."""
        end = self.decided_on or timezone.localdate()
        return max((end - self.sent_on).days, 0) if self.sent_on else None

    @property
    def reviewed_outcome(self) -> str:
        return (self.reviewed_summary["outcome"] or "") if self.reviewed_summary else self.outcome

    @property
    def objections(self) -> list[Objection]:
        """The agency's decision, where it goes against the results; and what became of their sources."""
        if self.sent_on is None:
            return []
        found = Document.kinds()[self.kind].objections_to(self)
        if self.status == self.Status.REJECTED:
            return [Objection("Rejected", f"The agency rejected the {self.kind_title}."), *found]
        has_results = "outcome" in self.summary or "operating_limits" in self.summary
        if has_results and is_unexplained(self.finding, self.reviewed_outcome):
            words = self.get_finding_display()
            return [
                Objection(words, f"The agency's finding on the {self.kind_title}: {words.lower()}."),
                *found,
            ]
        return [*self._earlier_finding(), *found]

    def _earlier_finding(self) -> list[Objection]:
        """Sending the same results again does not lift a finding of noncompliance. A new decision does."""
        if self.revision == 1 or self.is_decided:
            return []
        earlier = Submission.objects.filter(document=self.document_id, revision__lt=self.revision)
        decided = earlier.filter(status__in=self.DECISIONS).order_by("revision").last()
        if decided is None or decided.finding != self.Finding.EXCEEDS:
            return []
        same = all(decided.summary.get(key) == self.summary.get(key) for key in ("verdicts", "outcome"))
        if not (same and is_unexplained(decided.finding, self.reviewed_outcome)):
            return []
        text = f"The agency found the same results not in compliance in revision {decided.revision}."
        return [Objection(decided.get_finding_display(), text)]

    @property
    def final_summary(self) -> Content:
        """The summary as it stands: with the reviewer's rulings and finding, and after any objection."""
        return self._with_finding(after_objections(self.reviewed_summary or self.summary, self.objections))

    @property
    def final_content(self) -> Content:
        """Likewise the content. `content` stays as it was signed."""
        content = self.document.specific.with_rulings(self) if self.reviewed_summary else self.content
        if "evaluation" in content:
            return content | {"evaluation": after_objections(content["evaluation"], self.objections)}
        return self._with_finding(after_objections(content, self.objections))

    def _with_finding(self, results: Content) -> Content:
        if "outcome" in results and is_unexplained(self.finding, results["outcome"]):
            return results | {
                "outcome": worst(self.finding, results["outcome"]),
                "answers": self.get_finding_display(),
            }
        return results

    @property
    def warnings(self) -> list[tuple[str, str]]:
        """Tone and words of what must be said beside its status."""
        if self.sent_on is None or self.status == self.Status.SUPERSEDED:
            return []
        found, ruled = [], self.is_decided or self.reviewed_outcome != self.outcome
        if self.finding in (self.Finding.EXCEEDS, self.Finding.INDETERMINATE):
            found.append((self.finding, self.get_finding_display()))
        elif (
            ruled and self.finding != self.Finding.COMPLIES and self.reviewed_outcome not in ("", "complies")
        ):
            words = "Outside a limit" if self.reviewed_outcome == "exceeds" else "Indeterminate"
            found.append((self.reviewed_outcome, words))
        kind = Document.kinds()[self.kind]
        if kind.lists_objections:
            found += dict.fromkeys(("warn", each.label) for each in kind.objections_to(self))
        return found

    @property
    def badges(self) -> list[tuple[str, str]]:
        return status_badges(self.status, self.get_status_display(), self.warnings)

    @cached_property
    def copy(self) -> Content:
        """As `copies.working_copy` made it, with the preparer's `note` and the `gaps` left knowingly."""
        stored = self.record.read()
        if hashlib.sha256(stored).hexdigest() != self.record_id:
            raise Refusal(f"The stored copy of “{self}” no longer matches its SHA-256. Restore a backup.")
        return json.loads(stored)

    @property
    def content(self) -> Content:
        return self.copy["content"]

    def open_fields(self) -> Collection[str]:
        signing = {"signed_by", "signed_at", "signed_on", "signed_outside", "signer_name", "signer_title"}
        sending = {"agency", "agency_name", "sent_by", "sent_on", "sent_outside", "sent_how"}
        deciding = {"decided_by", "decided_at", "decided_on", "decided_outside", "finding", "reasons"}
        steps: dict[str, set[str]] = {
            self.Status.CERTIFYING: {"status", "withdrawal", "statement", *signing},
            self.Status.SIGNED: {"status", "withdrawal", "assigned_to", *sending},
            self.Status.SUBMITTED: {"status", "assigned_to", "sections", "reviewed_summary", *deciding},
        }
        return steps.get(self.status, ())


class SignedPage(Permanent):
    """A scan of the page on which a revision was signed outside the application."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="signed_pages")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "file"], name="one_scan_per_file")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("review:signed_page", args=[self.submission_id, self.file_id])
