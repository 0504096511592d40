from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db import models
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.calc.dates.counting import Due, days_in_words
from stacktest.calc.dates.notices import notice_due, rescheduling_due
from stacktest.calc.dates.sources import Source
from stacktest.calc.sheets import Sheet
from stacktest.documents.models import Content, Document, Gap, Listing, Submission
from stacktest.protocols.contents import protocol_parts, shown_sections
from stacktest.protocols.gaps import notice_gaps
from stacktest.protocols.letters import notice_content
from stacktest.protocols.models.protocols import Protocol
from stacktest.protocols.models.terms import source_of
from stacktest.web.pages import Link

if TYPE_CHECKING:
    from stacktest.rendering.extras import Extras


def last_day_for(source: Source, start: date, notified: date | None, requirements: list[str]) -> Due | None:
    """`notified` is the start that the agency has already been told of, if any."""
    if notified and notified != start:
        return rescheduling_due(source, notified, start, requirements)
    return notice_due(source, start, requirements)


class Timing(NamedTuple):
    """Of a notice that was sent."""

    sent_on: date
    last_day: date | None
    grounds: str

    @property
    def is_late(self) -> bool:
        return self.last_day is not None and self.sent_on > self.last_day

    def __str__(self) -> str:
        if self.last_day is None:
            return "Sent"
        return f"Late by {days_in_words((self.sent_on - self.last_day).days)}" if self.is_late else "In time"


def timing_of(submission: Submission) -> Timing | None:
    """A correction that keeps the test's date counts from when that date was first sent."""
    if submission.sent_on is None:
        return None
    sent = submission.document.submissions.filter(sent_on__isnull=False).order_by("revision")
    first = next(each for each in sent if each.summary["start"] == submission.summary["start"])
    last_day = first.summary["last_day"] and date.fromisoformat(first.summary["last_day"]["day"])
    return Timing(first.sent_on or submission.sent_on, last_day, submission.summary["grounds"])


class Notice(Document):
    copy_template = "protocols/_notice_copy.html"

    # The protocol, or a test that has none.
    plan = models.ForeignKey(Document, models.PROTECT, related_name="notices")
    replaces = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    planned_start = models.DateField("first day of testing")
    planned_end = models.DateField("last day of testing", null=True, blank=True)
    reason = models.TextField("why the test has moved", max_length=2000, blank=True)
    grounds = models.TextField(
        "grounds for shorter notice",
        max_length=2000,
        blank=True,
        help_text="If the agency has agreed to the date, say who agreed and when. The letter prints this.",
    )
    remarks = models.TextField(
        "anything else for the letter",
        max_length=5000,
        blank=True,
        help_text="Such as start times, the gate to report to and protective gear.",
    )

    class Meta:
        verbose_name = "test notice"

    def get_absolute_url(self) -> str:
        return reverse("protocols:notice", args=[self.pk])

    @property
    def enclosed(self) -> Protocol | None:
        plan = self.plan.specific
        return plan if isinstance(plan, Protocol) else None

    @property
    def notified_start(self) -> date | None:
        """What the notice that this one replaces told the agency."""
        return self.replaces.sent_start if self.replaces else None

    @property
    def sent_start(self) -> date | None:
        sent = self.submissions.filter(sent_on__isnull=False).order_by("-revision").first()
        return date.fromisoformat(sent.summary["start"]) if sent else None

    def last_day(self) -> Due | None:
        requirements = self.plan.specific.requirements  # type: ignore[attr-defined]
        return last_day_for(source_of(self.unit), self.planned_start, self.notified_start, requirements)

    def tabs(self) -> list[Link]:
        return [Link("Letter", self.get_absolute_url())]

    def gaps(self) -> list[Gap]:
        return list(notice_gaps(self))

    def freeze(self) -> Content:
        return notice_content(self)

    def summarise(self, content: Content) -> Content:
        return {name: content[name] for name in ("start", "end", "notified", "last_day", "grounds")}

    def copy_context(self, content: Content) -> dict[str, Any]:
        protocol = content["protocol"]
        return {"content": content, "sections": shown_sections(protocol) if protocol else []}

    def parts(self, content: Content) -> dict[str, Listing | Sheet]:
        labels = {"sender": "From", "recipient": "To", "opening": "Opening", "closing": "Closing"}
        letter = [*((label, content[key]) for key, label in labels.items()), *content["particulars"]]
        enclosed = protocol_parts(content["protocol"]) if content["protocol"] else {}
        return {"Letter": Listing(letter), **{f"Protocol: {name}": part for name, part in enclosed.items()}}

    def render_pdf(self, content: Content, extras: Extras) -> bytes:
        from stacktest.protocols.printing import notice_pdf

        return notice_pdf(content, extras)


def notices_of(plan: Document) -> models.QuerySet[Notice]:
    """Oldest first. One that the agency rejected gave no notice."""
    return Notice.objects.filter(plan=plan).exclude(status=Document.Status.REJECTED).order_by("pk")


class Observation(models.Model):
    """Whether the agency will watch the test that a notice announces."""

    notice = models.OneToOneField(Notice, models.CASCADE, related_name="observation")
    will_observe = models.BooleanField()
    observer = models.CharField("who will come", max_length=200, blank=True)
    note = models.TextField(max_length=2000, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        if not self.will_observe:
            return "The agency will not observe the test"
        return "The agency will observe the test" + (f": {self.observer}" if self.observer else "")
