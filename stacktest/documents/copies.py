"""Freezes a document into a copy that needs no other record, and reads such a copy for a report."""

import json
from typing import Any

from django.db import transaction

from stacktest import __version__
from stacktest.accounts.models import User
from stacktest.documents.models import Content, Document, Submission
from stacktest.files.models import StoredFile
from stacktest.rendering.extras import Attachment, Extras

_ATTACHMENT_FIELDS = ("name", "topic", "description", "confidential", "file")


def working_copy(document: Document) -> Content:
    return {
        "kind": document.kind,
        "title": document.title,
        "software_version": __version__,
        "logo": document.organisation.logo_id,
        "attachments": list(document.attachments.values(*_ATTACHMENT_FIELDS)),
        "content": document.specific.freeze(),
    }


@transaction.atomic
def freeze_revision(document: Document, user: User) -> Submission:
    """Store the working copy as the next revision. The caller changes the status in its transaction."""
    document.lock_for_editing()
    copy = working_copy(document)
    last = document.submissions.order_by("-revision").first()
    document.latest = Submission.objects.create(
        document=document,
        revision=last.revision + 1 if last else 1,
        record=StoredFile.of(json.dumps(copy, ensure_ascii=False, separators=(",", ":")).encode()),
        summary=document.specific.summarise(copy["content"]),
        prepared_by=user,
    )
    return document.latest


def extras_of(copy: Content, **more: Any) -> Extras:
    """A copy's logo and attachments, for its PDF and package. `more` gives other fields of `Extras`."""
    wanted = [copy["logo"], *(entry["file"] for entry in copy["attachments"])]
    files = StoredFile.objects.in_bulk(filter(None, wanted))
    attachments = tuple(
        Attachment(entry["name"], entry["description"], files[entry["file"]].read(), entry["confidential"])
        for entry in copy["attachments"]
    )
    return Extras(
        logo=files[copy["logo"]].read() if copy["logo"] else None,
        attachments=attachments,
        departures=tuple(copy["content"].get("departures", ())),
        software_version=copy["software_version"],
        **more,
    )
