"""Giving notice of a test, moving it, and the agency's word on observing it."""

from django import forms
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from stacktest.accounts.mail import send_later
from stacktest.accounts.models import User
from stacktest.documents.models import Document, Submission
from stacktest.errors import Refusal
from stacktest.history.services import record, save_form
from stacktest.protocols.models import Notice, Observation, Protocol
from stacktest.protocols.models.notices import notices_of
from stacktest.runs.models import Test

CLOSED = "The agency rejected this plan, so no notice can be given of it. Prepare a new one."


def plan_of(document: Document) -> Protocol | Test:
    """What a test's notices hang on: its protocol, if it has one."""
    specific = document.specific
    assert isinstance(specific, Protocol | Test)
    return getattr(specific, "planned_by", specific)


def is_closed(plan: Protocol | Test) -> bool:
    """A test that was made from a rejected protocol can still be announced, without that protocol."""
    test = plan.resulting_test if isinstance(plan, Protocol) else None
    return (test or plan).status == Document.Status.REJECTED


def new_notice(plan: Protocol | Test, user: User) -> Notice:
    """Unsaved. After a notice has been sent, the next one moves the test."""
    earlier = notices_of(plan).filter(sent_on__isnull=False).last()
    test = plan.resulting_test if isinstance(plan, Protocol) else plan
    start = test.planned_start if test else earlier.planned_start if earlier else plan.planned_start
    kind = "Notice of a new test date" if earlier else "Notice of performance test"
    notice = Notice(plan=plan, replaces=earlier, title=f"{kind}: {plan.unit.name}"[:200])
    notice.unit, notice.organization, notice.created_by = plan.unit, plan.organization, user
    if start:
        notice.planned_start = start
    if isinstance(plan, Protocol) and start == plan.planned_start and not earlier:
        notice.planned_end = plan.planned_end
    return notice


@transaction.atomic
def save_notice(user: User, form: forms.ModelForm) -> Notice:
    """A draft moves nothing: see `Notice.after_sending`."""
    notice: Notice = form.instance
    plan = plan_of(notice.plan)
    plan.lock()
    if notice.pk:
        notice.lock_for_editing()
    elif is_closed(plan):
        raise Refusal(CLOSED)
    elif notices_of(plan).filter(sent_on=None).exists():
        raise Refusal("A notice of this test is already being prepared.")
    return save_form(user, form)


def may_answer(user: User, submission: Submission) -> bool:
    """The agency's reviewers do; for an agency with no account, those who sent it the notice."""
    if submission.kind != "notice" or submission.sent_on is None:
        return False
    if submission.agency_id:
        return user.role == User.Role.REVIEWER and user.organization_id == submission.agency_id
    return Document.objects.visible_to(user).filter(pk=submission.document_id).exists()


@transaction.atomic
def answer_on_observing(
    submission: Submission, user: User, will_observe: bool, observer: str = "", note: str = ""
) -> None:
    if not may_answer(user, submission):
        raise PermissionDenied("Only a reviewer at the agency that received the notice says so.")
    notice = Notice.objects.get(pk=submission.document_id)
    notice.lock()
    before = Observation.objects.filter(notice=notice).first()
    said = {"will_observe": will_observe, "observer": observer if will_observe else "", "note": note}
    if before and all(getattr(before, name) == value for name, value in said.items()):
        return
    stamp = {"recorded_by": user, "recorded_at": timezone.now()}
    observation, _ = Observation.objects.update_or_create(notice=notice, defaults=said | stamp)
    words = f"{observation}. {note}".strip()
    record(user, notice, "Observer", f"{before}. {before.note}".strip() if before else "", words)
    if submission.agency_id:
        record(user, submission, "Observer", new=words)
        able = (each for each in (submission.prepared_by, submission.signed_by) if each and each.is_active)
        told = {each.email for each in able if Notice.objects.visible_to(each).filter(pk=notice.pk).exists()}
        send_later(
            sorted(told),
            f"Observer: {submission.title}",
            f"{submission.facility_name}\n\n{words}",
            about=notice.unit.facility,
        )
