from typing import Any

from stacktest.documents.models import Attachment
from stacktest.web.forms import UploadField, group, laid_out
from stacktest.web.merge_forms import MergingModelForm

HELD_BACK = (
    "Entries were imported from this file, so it stays out of the public package while any detail is "
    "claimed, checked or not."
)


class AttachmentForm(MergingModelForm):
    helper = laid_out(group("", "topic", "description"), "confidential", "superseded")

    class Meta:
        model = Attachment
        fields = ["topic", "description", "confidential", "superseded"]

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        if self.instance.pk and self.instance.holds_claims:
            self.fields["confidential"].help_text = HELD_BACK


class NewAttachmentForm(AttachmentForm):
    upload = UploadField(
        label="File", help_text="PDFs are merged into the report; all files go in the package."
    )

    helper = laid_out("upload", group("", "topic", "description"), "confidential")

    class Meta(AttachmentForm.Meta):
        fields = ["topic", "description", "confidential"]
