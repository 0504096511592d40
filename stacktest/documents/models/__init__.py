from stacktest.documents.models.documents import (
    TOPICS,
    Attachment,
    Content,
    Document,
    DocumentQuerySet,
    Gap,
    Listing,
)
from stacktest.documents.models.submissions import SignedPage, Submission, SubmissionQuerySet, with_standing

__all__ = [
    "TOPICS",
    "Attachment",
    "Content",
    "Document",
    "DocumentQuerySet",
    "Gap",
    "Listing",
    "SignedPage",
    "Submission",
    "SubmissionQuerySet",
    "with_standing",
]
