"""Builds a job's combined PDF in the worker."""

import hashlib
import json
from collections.abc import Sequence

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.documents.copies import working_copy
from stacktest.documents.models import Document, Gap
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.jobs.models import Job
from stacktest.jobs.services import start
from stacktest.reports.jobs import obstacles
from stacktest.trips.models import CombinedPdf, Trip
from stacktest.trips.selectors import documents_of
from stacktest.trips.services import lock


@transaction.atomic
def build_pdf(trip: Trip, user: User, document_type: str) -> CombinedPdf:
    """Queue it in place of the last, unless that is still being built."""
    lock(trip)
    _refuse_obstacles(documents_of(trip, document_type))
    last = trip.pdfs.filter(document_type=document_type).first()
    if last and last.job and last.job.is_active:
        return last
    trip.pdfs.filter(document_type=document_type).delete()
    pdf = trip.pdfs.create(document_type=document_type)
    pdf.job = start(combine, user, "Building the job's PDF", pk=pdf.pk)
    pdf.save(update_fields=["job"])
    return pdf


def is_current(pdf: CombinedPdf) -> bool:
    """Whether it is built, and still says what the units' documents do."""
    return bool(pdf.file_id) and pdf.fingerprint == _fingerprint(
        pdf.trip, documents_of(pdf.trip, pdf.document_type)
    )


def _fingerprint(trip: Trip, documents: Sequence[Document]) -> str:
    states = [
        [
            each.pk,
            each.badges,
            each.standing_revision and each.standing_revision.final_summary,
            [working_copy(each), obstacles(each)]
            if each.is_editable
            else each.latest and each.latest.record_id,
            each.latest and each.latest.signed_pages.count(),
        ]
        for each in documents
    ]
    return hashlib.sha256(json.dumps([trip.name, states], sort_keys=True).encode()).hexdigest()


def first_obstacle(documents: Sequence[Document]) -> Gap | None:
    for document in (each for each in documents if each.is_editable):
        if found := obstacles(document):
            return found[0]._replace(text=f"{document.unit}: {found[0].text}")
    return None


def _refuse_obstacles(documents: Sequence[Document]) -> None:
    if not documents:
        raise Refusal("No unit of this job has one yet.")
    if obstacle := first_obstacle(documents):
        raise Refusal(f"It cannot be built yet. {obstacle.text}")


def combine(job: Job, pk: int) -> None:
    from stacktest.trips.outputs import combined_pdf, parts_of

    pdf = CombinedPdf.objects.filter(pk=pk).first()
    if pdf is None:
        return  # the job's last test was discarded meanwhile
    trip, documents = pdf.trip, documents_of(pdf.trip, pdf.document_type)
    _refuse_obstacles(documents)
    # Taken first, so that an edit made during the build leaves the PDF out of date.
    fingerprint, parts = _fingerprint(trip, documents), []
    for at, document in enumerate(documents):
        job.report(f"Writing {document.unit}", 95 * at // len(documents))
        parts.append(parts_of(document))
    full, public = ([pair[at] for pair in parts] for at in (0, 1))
    file = StoredFile.of(combined_pdf(trip, pdf.document_type, full))
    has_claims = any(part.is_public for part in public)
    public_file = StoredFile.of(combined_pdf(trip, pdf.document_type, public)) if has_claims else None
    with job.finishing():
        CombinedPdf.objects.filter(pk=pk).update(
            fingerprint=fingerprint,
            is_draft=not all(part.is_signed for part in full),
            file=file,
            public_file=public_file,
        )
