from django.test import Client
from django.urls import reverse

from stacktest.accounts.mail import send_due, send_later
from stacktest.accounts.models import Invitation, Mail, User
from stacktest.deadlines.exports import calendar
from stacktest.deadlines.services import renew_feed
from tests.world import PASSWORD, signed_in


def set_active(user, is_active):
    user.is_active = is_active
    user.save()


def test_reactivation_revives_no_session_calendar_or_mail(world, mailoutbox):
    browser, colleague = signed_in(world.tester), signed_in(world.certifier)
    feed = f"{reverse('deadlines:feed')}?key={renew_feed(world.tester)}"
    assert browser.get("/").status_code == Client().get(feed).status_code == 200
    send_later([world.tester.email, world.certifier.email], "Queued before", "")
    set_active(world.tester, False)
    set_active(world.tester, True)
    send_due()
    assert (browser.get("/").status_code, Client().get(feed).status_code) == (302, 404)
    assert colleague.get("/").status_code == 200
    assert [message.to for message in mailoutbox] == [[world.certifier.email]]


def test_one_deactivated_by_an_earlier_release_gets_no_mail_and_no_old_session(world, mailoutbox):
    browser = signed_in(world.tester)
    send_later([world.tester.email], "Queued before", "")
    User.objects.filter(pk=world.tester.pk).update(is_active=False)
    send_due()
    set_active(world.tester, True)
    assert browser.get("/").status_code == 302 and not mailoutbox


def test_a_withdrawn_invitation_is_not_sent(world):
    signed_in(world.tester).post(
        reverse("accounts:invite_member"), {"email": "new@example.org", "role": "tester"}
    )
    assert Mail.objects.filter(recipient="new@example.org").exists()
    Invitation.objects.all().delete()
    assert not Mail.objects.exists()


def test_colleagues_slips_do_not_lock_an_office_out(world):
    for count in range(12):
        Client().post("/accounts/login/", {"login": f"slip{count}@example.org", "password": "wrong"})
    assert Client().post("/accounts/login/", {"login": world.tester.email, "password": PASSWORD}).url == "/"


def test_a_calendar_with_no_events_still_has_a_component():
    lines = calendar([]).decode().splitlines()
    assert {"BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD"} <= set(lines) and "BEGIN:VEVENT" not in lines
