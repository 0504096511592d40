"""The outbox. Mail is saved with the change that causes it, so a mail server that is down blocks nothing."""

import logging
import smtplib
from datetime import timedelta
from email.utils import format_datetime
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone
from django_tasks import task

from stacktest.accounts.models import Mail

LEASE = timedelta(minutes=5)  # after which a worker that took a message counts as dead
FIRST_WAIT = timedelta(minutes=1)  # doubled after each failure
LONGEST_WAIT = timedelta(hours=1)
PATIENCE = timedelta(days=3)  # with a server that refuses a message, which may be a setting to be mended

logger = logging.getLogger(__name__)


@transaction.atomic
def send_later(recipients: list[str], subject: str, body: str) -> None:
    """Queue a plain-text message to each address, in the caller's transaction."""
    subject = " ".join("".join(letter if letter.isprintable() else " " for letter in subject).split())
    queued = Mail.objects.bulk_create(
        Mail(recipient=address, subject=subject[:200], body=body.replace("\x00", ""))
        for address in dict.fromkeys(recipients)
        if address
    )
    if queued:
        _send_due.enqueue()


def retry_mail() -> None:
    """For periodic housekeeping in any process: wake a worker if a message has waited out its delay."""
    if Mail.objects.filter(due_at__lte=timezone.now()).exists():
        _send_due.enqueue()


def send_due() -> None:
    """Send what is due, here and now. Workers may do so at once: each message is taken by one of them."""
    for mail in Mail.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")[:200]:
        taken = Mail.objects.filter(pk=mail.pk, tries=mail.tries).update(
            tries=mail.tries + 1, due_at=timezone.now() + LEASE
        )
        if taken and not _send(mail):
            return


@task()
def _send_due() -> None:
    send_due()


def _send(mail: Mail) -> bool:
    """False if the server is at fault, so that the other messages need not each wait for it to time out."""
    row = Mail.objects.filter(pk=mail.pk)
    headers = {
        # The same on each try, so a mailbox can drop the copy sent after a crash in mid-delivery.
        "Message-ID": f"<{mail.pk}.{mail.queued_at:%Y%m%d%H%M%S%f}@{urlsplit(settings.SITE_URL).hostname}>",
        "Date": format_datetime(mail.queued_at),
        "Auto-Submitted": "auto-generated",
    }
    try:
        EmailMessage(mail.subject, mail.body, to=[mail.recipient], headers=headers).send()
    except (OSError, ValueError) as error:
        malformed = not isinstance(error, OSError)
        refused = isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)
        if malformed or (refused and timezone.now() - mail.queued_at > PATIENCE):
            logger.error("Mail to %r is given up: %s", mail.recipient, error)
            row.update(due_at=None, body="", failure=str(error)[:500])
        else:
            logger.warning("Mail to %r is delayed: %s", mail.recipient, error)
            wait = min(FIRST_WAIT * 2 ** min(mail.tries, 10), LONGEST_WAIT)
            row.update(due_at=timezone.now() + wait, failure=str(error)[:500])
        return malformed or refused
    row.delete()  # It may hold a link that opens an account.
    return True
