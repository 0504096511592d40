from stacktest.documents.models.documents import (
    TOPICS,
    Attachment,
    Content,
    Document,
    DocumentQuerySet,
    Gap,
    Listing,
)
from stacktest.documents.models.submissions import Submission, SubmissionQuerySet, with_standing

__all__ = [
    "TOPICS",
    "Attachment",
    "Content",
    "Document",
    "DocumentQuerySet",
    "Gap",
    "Listing",
    "Submission",
    "SubmissionQuerySet",
    "with_standing",
]
