"""The mail that a revision's progress sends. It is queued in the transaction that makes the change."""

from collections.abc import Iterable

from django.conf import settings

from stacktest.accounts.mail import send_later
from stacktest.accounts.models import User
from stacktest.documents.models import Submission
from stacktest.review import permissions
from stacktest.review.summaries import milestones, sections_of


def send_signature_request(submission: Submission) -> None:
    certifiers = permissions.members(submission.document.unit.facility.keeper_id, User.Role.CERTIFIER)
    others = [person for person in certifiers if person != submission.prepared_by]
    _send(others, "To sign", submission, f"{submission.prepared_by} asks you to read and certify this.")


def send_withdrawal_notice(submission: Submission, user: User) -> None:
    people = {submission.prepared_by, submission.signed_by} - {user}
    _send(
        _with_access(submission, people), "Not sent", submission, "This revision will not go to the agency."
    )


def send_receipt(submission: Submission) -> None:
    people = _with_access(submission, (submission.signed_by, submission.prepared_by))
    signed = submission.statement and f"The statement signed:\n{submission.statement}"
    alarm = "If this was not meant to be signed or sent, tell the agency and your administrator at once."
    _send(people, "Receipt", submission, "Keep this receipt with your records.", signed, alarm)


def send_assignment_notice(submission: Submission, reviewer: User, by: User) -> None:
    _send([reviewer], "To review", submission, f"{by} has assigned this to you.")


def send_decision_notice(submission: Submission) -> None:
    people = _with_access(submission, (submission.prepared_by, submission.signed_by))
    decision = submission.get_status_display()
    opening = (
        f"{submission.agency_name} has decided: {decision}. Finding: {submission.get_finding_display()}."
    )
    sections = [f"{title}: {why}" for title, why in sections_of(submission) if why]
    subject = "; ".join(words for _, words in submission.badges)
    _send(people, subject, submission, opening, submission.reasons, *sections)


def _with_access(submission: Submission, people: Iterable[User | None]) -> list[User]:
    """A firm whose access has been withdrawn hears no more."""
    return [
        each for each in people if each and each.is_active and permissions.prepares(each, submission.document)
    ]


def _send(people: list[User], subject: str, submission: Submission, *paragraphs: str) -> None:
    about = f"{submission.kind_title.capitalize()}: {submission}\n"
    about += f"{submission.facility_name}, {submission.unit_name}"
    story = "\n".join(f"{step}: {words}" for step, words in milestones(submission))
    link = settings.SITE_URL + submission.get_absolute_url()
    body = "\n\n".join(filter(None, (about, *paragraphs, story, link)))
    if people:
        send_later(
            sorted({each.email for each in people}),
            f"{subject}: {submission}",
            body,
            about=submission.document.unit.facility,
        )
