import email
import email.policy
import io
import socket
import threading
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.db import connection, transaction
from django.test import override_settings
from django.utils import timezone
from environ import Env

from stacktest.accounts.mail import send_due, send_later
from stacktest.accounts.models import Mail
from stacktest.facilities.access import withdraw_access
from stacktest.facilities.models import Facility
from tests.submitting import SMALL, submitted

pytestmark = pytest.mark.django_db


class Server:
    """A real SMTP server on loopback, which starts out down."""

    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.received, self.answers, self.controller = [], {}, None

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost")
        self.controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, message))
        return "250 OK"

    @property
    def recipients(self):
        return sorted(address for addresses, _ in self.received for address in addresses)


@pytest.fixture
def server(settings):
    server = Server()
    for name, value in Env.email_url_config(f"smtp://127.0.0.1:{server.port}").items():
        setattr(settings, name, value)
    settings.DEFAULT_FROM_EMAIL = "Air desk <air@example.org>"
    yield server
    if server.controller:
        server.controller.stop()


def test_mail_waits_longer_each_time_while_the_server_is_down_then_goes_once(server):
    send_later(["ann@example.org"], "Receipt", "Signed: 5 µg/dscm")
    waits = []
    for _ in range(8):
        send_due()
        waits.append(round((Mail.objects.get().due_at - timezone.now()).total_seconds() / 60))
        tries = Mail.objects.get().tries
        send_due()
        assert Mail.objects.get().tries == tries
        Mail.objects.update(due_at=timezone.now())
    assert waits == [1, 2, 4, 8, 16, 32, 60, 60]

    server.start()
    send_due()
    send_due()
    [(addresses, message)] = server.received
    assert addresses == ["ann@example.org"]
    assert (message["From"], message["Subject"]) == ("Air desk <air@example.org>", "Receipt")
    assert message.get_content().strip() == "Signed: 5 µg/dscm"
    assert not Mail.objects.exists()


def test_a_change_that_is_rolled_back_sends_nothing():
    with transaction.atomic():
        send_later(["ann@example.org"], "Receipt", "")
        transaction.set_rollback(True)
    assert not Mail.objects.exists()


def test_typed_text_adds_no_header_and_no_recipient(server):
    server.start()
    recipients = ["ann@example.org", "bo@example.org\r\nBcc: eve@example.org"]
    send_later(recipients, "Kiln\r\nBcc: eve@example.org\u2028\x00", "Bcc: eve@example.org\x00\n.\nmore")
    send_due()
    [(addresses, message)] = server.received
    assert addresses == ["ann@example.org"] and message["Bcc"] is None
    assert message["Subject"] == "Kiln Bcc: eve@example.org"
    assert message.get_content().splitlines() == ["Bcc: eve@example.org", ".", "more"]


def test_a_refused_address_holds_up_no_other_and_is_given_up_after_three_days(server):
    server.answers = {"gone@example.org": "550 No such user"}
    server.start()
    send_later(["gone@example.org", "ann@example.org", "ann@example.org", ""], "Due", "A link")
    send_due()
    assert server.recipients == ["ann@example.org"] and Mail.objects.get().due_at
    Mail.objects.update(due_at=timezone.now(), queued_at=timezone.now() - timedelta(hours=73))
    send_due()
    mail = Mail.objects.get()
    assert (mail.due_at, mail.body) == (None, "") and "No such user" in mail.failure


def test_a_message_taken_by_a_worker_that_died_goes_when_the_lease_is_over(monkeypatch, mailoutbox):
    send_later(["ann@example.org"], "Receipt", "")
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr("django.core.mail.EmailMessage.send", lambda message: exit())
        send_due()
    send_due()
    assert mailoutbox == []
    later = timezone.now() + timedelta(minutes=6)
    monkeypatch.setattr(timezone, "now", lambda: later)
    send_due()
    assert len(mailoutbox) == 1


@pytest.mark.django_db(transaction=True)
def test_four_workers_at_once_send_each_message_once(server):
    server.start()
    addresses = [f"person{number:02}@example.org" for number in range(20)]
    send_later(addresses, "Due", "")
    together = threading.Barrier(4)

    def worker():
        together.wait()
        send_due()
        connection.close()

    threads = [threading.Thread(target=worker) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert server.recipients == addresses


def test_an_encoding_error_of_the_installation_keeps_the_message(server, settings):
    server.start()
    send_later(["ann@example.org"], "Receipt", "7% O₂")
    console = override_settings(EMAIL_BACKEND="django.core.mail.backends.console.EmailBackend")
    with console, pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
        send_due()
    assert "codec can't encode" in Mail.objects.get(due_at__isnull=False).failure
    Mail.objects.update(due_at=timezone.now())
    send_due()
    assert server.received[0][1].get_content().strip() == "7% O₂"


def test_withdrawing_access_calls_back_the_mail_about_that_facility_only(server, world):
    submitted(world, world.test(SMALL))
    other = Facility.objects.create(keeper=world.certifier.organization, name="Hillside works")
    send_later([world.tester.email], "About Hillside", "", about=other)
    assert Mail.objects.filter(recipient=world.tester.email, subject__startswith="Receipt").exists()
    withdraw_access(world.certifier, world.facility, world.tester.organization)
    server.start()
    send_due()
    subjects = [message["Subject"] for to, message in server.received if to == [world.tester.email]]
    assert len(subjects) == 2 and subjects[0] == "About Hillside" and "has withdrawn" in subjects[1]
    assert world.certifier.email in server.recipients
