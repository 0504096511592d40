from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import import_string

from stacktest.accounts.models import Organization, User
from stacktest.documents.objections import Objection
from stacktest.errors import Refusal
from stacktest.facilities.models import Unit, granted_to
from stacktest.files.models import StoredFile
from stacktest.web.pages import Link

if TYPE_CHECKING:
    from stacktest.calc.engine.evaluation import Evaluation
    from stacktest.calc.sheets import Sheet
    from stacktest.documents.models.submissions import Submission
    from stacktest.rendering.extras import Extras

Content = dict[str, Any]

TOPICS = {
    "field_data": "Field data sheets",
    "laboratory": "Laboratory report",
    "custody": "Chain of custody",
    "calibration": "Calibration records or certificates",
    "process": "Process or control device data",
    "diagram": "Diagram or photograph",
    "modelling": "Modeling file",
    "correspondence": "Correspondence",
    "original": "File that it was imported from",
    "other": "Other",
}
OUTSIDE = " (recorded from outside)"


class Gap(NamedTuple):
    """Something that a document is missing, and where it is fixed."""

    text: str
    url: str
    cite: str = ""
    blocking: bool = False  # otherwise it may go as it is, knowingly


class Listing(NamedTuple):
    """Part of a copy, in words. Without `columns`, each row is a label and its text."""

    rows: Sequence[Sequence[str]]
    columns: Sequence[str] = ()


def status_badges(status: str, words: str, warnings: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """An approval is green only while nothing stands against it."""
    return [("decided" if warnings and status == "approved" else status, words), *warnings]


class DocumentQuerySet(models.QuerySet):
    def visible_to(self, user: User) -> DocumentQuerySet:
        """Working copies: all at the user's own facilities, and a firm's own work where it has access."""
        mine = user.organization_id
        granted = models.Exists(granted_to(user).filter(facility=models.OuterRef("unit__facility")))
        as_contractor = models.Q(granted, organization=mine)
        return self.filter(models.Q(unit__facility__keeper=mine) | as_contractor)


class Document(models.Model):
    """Anything that goes to the agency. Each kind is a subclass that implements the methods at the foot.

    The methods that take `content` use nothing else, so that they serve a frozen copy as well as a draft.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        CERTIFYING = "certifying", "With the certifier"
        SIGNED = "signed", "Signed, not yet sent"
        SUBMITTED = "submitted", "Submitted"
        DEFICIENT = "deficient", "Returned"
        APPROVED = "approved", "Approved"
        REJECTED = "rejected", "Rejected"

    EDITABLE: ClassVar[tuple[str, ...]] = (Status.DRAFT, Status.DEFICIENT)
    files_tab: ClassVar[str] = "PDF"  # the name of the tab where its files are built
    lists_objections: ClassVar[bool] = False  # whether lists ask `objections_to`, at a few queries a row
    copy_template: ClassVar[str]  # shows `copy_context(content)` within a page
    builder_class: ClassVar[str] = "stacktest.documents.builders.Builder"

    kind = models.CharField(max_length=30, editable=False)  # the subclass's `kind_key`
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="documents")
    organization = models.ForeignKey(Organization, models.PROTECT, related_name="+")  # that prepares it
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    title = models.CharField(max_length=200)
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    status_from_outside = models.BooleanField(default=False, editable=False)
    sent_on = models.DateField(null=True, blank=True)  # when it first went to the agency

    objects = DocumentQuerySet.as_manager()

    def __str__(self) -> str:
        return self.title

    def save(self, *arguments: Any, **keywords: Any) -> None:
        self.kind = self.kind or self.kind_key()
        super().save(*arguments, **keywords)

    def get_absolute_url(self) -> str:
        """A subclass gives its own page."""
        return reverse("documents:open", args=[self.pk])

    def get_status_display(self) -> str:  # type: ignore[no-redef]
        return self.Status(self.status).label + OUTSIDE * self.status_from_outside

    @classmethod
    def kind_key(cls) -> str:
        """What `kind` holds for this subclass. The API prints it, so it never changes."""
        return str(cls._meta.model_name)

    @classmethod
    def kinds(cls) -> dict[str, type[Document]]:
        return {kind.kind_key(): kind for kind in Document.__subclasses__()}

    @property
    def kind_title(self) -> str:
        return str(self.kinds()[self.kind]._meta.verbose_name)

    @cached_property
    def specific(self) -> Document:
        """This document as an instance of its own kind."""
        if type(self) is not Document:
            return self
        return getattr(self, str(self.kinds()[self.kind]._meta.model_name))

    @property
    def trail(self) -> str:
        return f"document:{self.pk}"

    @property
    def crumbs(self) -> list[Link]:
        return [*self.unit.crumbs, Link(self.title, self.get_absolute_url())]

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE

    @cached_property
    def latest(self) -> Submission | None:
        return self.submissions.order_by("-revision").first()

    @cached_property
    def standing_revision(self) -> Submission | None:
        """The last one sent. A list fetches them all at once, through `with_standing`."""
        fetched = getattr(self, "standing_revisions", None)
        return next(iter(self.submissions.standing() if fetched is None else fetched), None)

    @property
    def badges(self) -> list[tuple[str, str]]:
        """Tone and words of its status, and of whatever stands against the revision last sent."""
        sent = self.standing_revision if self.sent_on else None
        return status_badges(self.status, self.get_status_display(), sent.warnings if sent else [])

    def lock(self) -> None:
        """Within a transaction: wait for others who are changing this document, and read its status."""
        self.status = Document.objects.select_for_update().values_list("status", flat=True).get(pk=self.pk)

    def lock_for_editing(self) -> None:
        """Every change to a document's content starts with this, in its transaction."""
        self.lock()
        self.refuse_unless_editable()

    def refuse_unless_editable(self) -> None:
        if not self.is_editable:
            raise Refusal(f"“{self}” is {self.get_status_display().lower()}, so it cannot be changed.")

    def content(self) -> Content:
        """What pages show: the working copy while it can be edited, then the frozen one as it stands."""
        return self.latest.final_content if self.latest and not self.is_editable else self.specific.freeze()

    @classmethod
    def objections_to(cls, sent: Submission) -> list[Objection]:
        """What has since happened to the other documents that a revision of this kind rests on."""
        return []

    @property
    def claims_details(self) -> bool:
        """Whether any of its own entries are claimed confidential."""
        return False

    def enclosures(self) -> list[Attachment]:
        """The attachments that go with it."""
        return list(self.specific.attachments.filter(superseded=False))

    def ready_on(self, summary: Content) -> date | None:
        """The day on which the work that a revision reports was done. It cannot have been signed before."""
        days = [
            *summary.get("days", ()),
            *summary.get("period", ()),
            summary.get("completed_on"),
            summary.get("modelled_on"),
        ]
        return max(map(date.fromisoformat, filter(None, days)), default=None)

    def after_sending(self, user: User) -> None:
        """What else changes when a revision goes to the agency, in the same transaction."""

    def with_rulings(self, sent: Submission) -> Content:
        """A revision's content as the reviewer's rulings leave it, for a kind that takes any."""
        return sent.content

    def tabs(self) -> list[Link]:
        """The document's own pages, the first being its main one."""
        raise NotImplementedError

    @property
    def builder(self) -> Any:
        """Named, as Django names a backend, so that no model imports the services that read it."""
        return import_string(self.builder_class)(self)

    def gaps(self) -> list[Gap]:
        return list(self.builder.gaps())

    def freeze(self) -> Content:
        return self.builder.freeze()

    def summarize(self, content: Content) -> Content:
        """The little that lists and other records need of a copy. An "outcome" is shown in the queue."""
        return {}

    def evaluation_in(self, content: Content) -> Evaluation | None:
        """Its figures, if it has any."""
        return None

    def copy_context(self, content: Content) -> dict[str, Any]:
        return self.builder.copy_context(content)

    def parts(self, content: Content) -> dict[str, Listing | Sheet]:
        return self.builder.parts(content)

    def review_sections(self) -> dict[str, str]:
        return self.builder.review_sections()

    def render_pdf(self, content: Content, extras: Extras) -> bytes:
        return self.builder.render_pdf(content, extras)

    def render_files(self, content: Content, extras: Extras) -> dict[str, bytes]:
        return self.builder.render_files(content, extras)

    def public_copy(self, content: Content, extras: Extras) -> tuple[Content, Extras] | None:
        return self.builder.public_copy(content, extras)


class Attachment(models.Model):
    document = models.ForeignKey(Document, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    topic = models.CharField("what it is", max_length=20, choices=TOPICS, default="other")
    description = models.CharField(max_length=300, blank=True)
    confidential = models.BooleanField(
        "confidential business information",
        default=False,
        help_text="It is left out of the public package. Emission data cannot be confidential.",
    )
    imported = models.BooleanField(default=False, editable=False)  # the document's values were read from it
    superseded = models.BooleanField(
        "superseded by another file", default=False, help_text="It stays here, and does not go to the agency."
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def trail(self) -> str:
        return f"document:{self.document_id}"

    @property
    def holds_claims(self) -> bool:
        """Files are not searched, so one that entries came from is taken to hold those that are claimed."""
        return self.imported and self.document.specific.claims_details

    @property
    def is_withheld(self) -> bool:
        """From the public package."""
        return self.confidential or self.holds_claims
