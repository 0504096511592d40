from django.db import transaction

from stacktest.accounts.models import User
from stacktest.documents.models import Attachment, Document
from stacktest.files.models import StoredFile
from stacktest.history.services import record


def attach(
    document: Document,
    user: User,
    name: str,
    content: bytes,
    *,
    topic: str = "other",
    description: str = "",
    confidential: bool = False,
    imported: bool = False,
) -> Attachment:
    """Attaching the same file again makes no second copy, and never makes it less confidential."""
    document.refuse_unless_editable()
    file = StoredFile.of(content)  # before the lock, since a storage can be slow
    details = {"topic": topic, "description": description, "confidential": confidential}
    details["imported"] = imported = imported or topic == "original"
    with transaction.atomic():
        document.lock_for_editing()
        attachment, new = document.attachments.get_or_create(file=file, name=name[-255:], defaults=details)
        if new:
            record(user, document, "Attached a file", new=f"{attachment.name} (SHA-256 {file.sha256})")
        else:
            if confidential and not attachment.confidential:
                record(user, document, f"Confidential: {attachment}", False, True)
            attachment.confidential |= confidential
            attachment.imported |= imported
            attachment.superseded = False
            attachment.save()
    return attachment


@transaction.atomic
def detach(attachment: Attachment, user: User) -> None:
    """Revisions already frozen keep the file."""
    attachment.document.lock_for_editing()
    record(user, attachment.document, "Removed a file", f"{attachment.name} (SHA-256 {attachment.file_id})")
    attachment.delete()
