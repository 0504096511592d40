from stacktest.documents.models import Attachment
from stacktest.web.forms import UploadField, group, laid_out
from stacktest.web.merging import MergingModelForm


class AttachmentForm(MergingModelForm):
    helper = laid_out(group("", "topic", "description"), "confidential")

    class Meta:
        model = Attachment
        fields = ["topic", "description", "confidential"]


class NewAttachmentForm(AttachmentForm):
    upload = UploadField(
        label="File", help_text="PDFs are merged into the report; all files go in the package."
    )

    helper = laid_out("upload", group("", "topic", "description"), "confidential")
