"""What can be changed about a test's report: its text, its confidential details and its CEDRI receipts."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.engine.evaluate import evaluate
from stacktest.documents.models import Document, Submission
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.history.services import record
from stacktest.rendering.confidential.claims import admit_claims, labels
from stacktest.rendering.narratives import Section
from stacktest.reports.models import Receipt
from stacktest.runs.models import Test


@transaction.atomic
def write_section(test: Test, user: User, section: Section, text: str, *, was: str, generated: str) -> None:
    """`was` and `generated` are what the writer saw. No text, or the generated one, undoes the edit."""
    test.lock_for_editing()
    test.refresh_from_db(fields=["narratives", "edited_from"])
    old, new = test.narratives.pop(section.key, ""), "" if plain(text) == plain(generated) else plain(text)
    if plain(old) not in (plain(was), new):
        raise Refusal(
            "Someone else changed this section while you wrote. Theirs is shown as the saved text. "
            "Save again to replace it with yours."
        )
    test.edited_from.pop(section.key, None)
    if new:
        test.narratives[section.key], test.edited_from[section.key] = new, plain(generated)
    test.save(update_fields=["narratives", "edited_from"])
    if new != old:
        record(user, test, f"Report text: {section.title}", old or "(generated)", new or "(generated)")


def plain(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


@transaction.atomic
def mark_confidential(
    document: Document, user: User, keys: Collection[str], attachments: Collection[int]
) -> None:
    """Claim just these attachments, and of a test these details."""
    document.lock_for_editing()
    if isinstance(document, Test):
        _claim_details(document, user, keys)
    for attachment in document.enclosures():
        claimed = attachment.pk in attachments
        if claimed != attachment.confidential:
            record(user, document, f"Confidential: {attachment}", attachment.confidential, claimed)
            attachment.confidential = claimed
            attachment.save(update_fields=["confidential"])


def _claim_details(test: Test, user: User, keys: Collection[str]) -> None:
    data = test.data().model_copy(update={"confidential": tuple(keys)})
    admit_claims(data, evaluate(data))
    test.refresh_from_db(fields=["confidential"])
    before, test.confidential = test.confidential, list(keys)
    test.save(update_fields=["confidential"])
    names = labels(data)
    for key in sorted(set(before) ^ set(keys)):
        record(user, test, f"Confidential: {names.get(key, key)}", key in before, key in keys)


def record_receipt(
    submission: Submission, user: User, number: str, filed_on: date, filename: str = "", content: bytes = b""
) -> Receipt:
    if submission.signed_on is None:
        raise Refusal("Only a signed revision can have been filed.")
    if filed_on > submission.document.unit.facility.today():
        raise Refusal("That date has not come yet.")
    if filed_on < submission.signed_on:
        raise Refusal(f"That date is before the revision was signed, on {submission.signed_on:%m/%d/%Y}.")
    file = StoredFile.of(content) if content else None
    details = {"filed_on": filed_on, "file": file, "filename": filename, "recorded_by": user}
    with transaction.atomic():
        submission.document.lock()
        if Submission.objects.filter(pk=submission.pk, status=Submission.Status.WITHDRAWN).exists():
            raise Refusal("That revision was taken back as never sent.")
        receipt, new = submission.receipts.get_or_create(number=number, defaults=details)
        if not new:
            raise Refusal("That receipt is recorded already.")
        record(user, submission.document, "Recorded a CEDRI receipt", new=str(receipt))
    return receipt


@transaction.atomic
def remove_receipt(receipt: Receipt, user: User) -> None:
    record(user, receipt.submission.document, "Removed a CEDRI receipt", str(receipt))
    receipt.delete()
