import base64
import hmac
import re
import struct
import time

import pytest
from django.db import connection
from django.test import Client

from stacktest.accounts.models import Mail, Organization
from stacktest.history.models import Change
from tests.world import PASSWORD, person, signed_in

ACTIVATE = "/accounts/2fa/totp/activate/"


def sign_in(client, user, password=PASSWORD, **sent):
    return client.post("/accounts/login/", {"login": user.email.upper(), "password": password}, **sent)


def is_signed_in(client):
    return client.get("/profile/").status_code == 200


def totp(key, later=0):
    """RFC 6238, worked apart from the library."""
    mac = hmac.digest(base64.b32decode(key), struct.pack(">Q", int(time.time() + later) // 30), "sha1")
    return f"{(struct.unpack_from('>I', mac, mac[-1] & 15)[0] & 0x7FFFFFFF) % 10**6:06}"


def turn_on_totp(user):
    """Gives the session, the key and the recovery codes."""
    sign_in(client := Client(), user)
    client.post(client.get(ACTIVATE).url, {"password": PASSWORD})
    key = client.get(ACTIVATE).context["form"].secret
    page = client.post(ACTIVATE, {"code": totp(key)}, follow=True)
    return client, key, page.context["unused_codes"]


def test_five_wrong_passwords_lock_the_address_from_anywhere(world):
    for number in range(5):
        sent = {"REMOTE_ADDR": f"192.0.2.{number}", "HTTP_HOST": f"localhost:{8000 + number}"}
        assert "do not match" in sign_in(Client(), world.tester, "wrong", **sent).text
    assert "Too many failed attempts" in sign_in(client := Client(), world.tester).text
    assert not is_signed_in(client)
    assert sign_in(client, world.certifier).status_code == 302
    with connection.cursor() as cursor:  # The count is where every process sees it.
        cursor.execute("DELETE FROM rate_limits")
    assert sign_in(Client(), world.tester).status_code == 302


def test_someone_deactivated_cannot_sign_in_or_reset(world, client):
    gone = person("tester", "Gone", is_active=False)
    assert "not active" in sign_in(client, gone, follow=True).text
    client.post("/accounts/password/reset/", {"email": gone.email})
    assert not is_signed_in(client) and not Mail.objects.exists()


def test_a_reset_link_goes_through_the_outbox_works_once_and_ends_other_sessions(world, client, settings):
    settings.SITE_URL, elsewhere = "https://air.example.org", signed_in(world.tester)
    answers = [
        client.post("/accounts/password/reset/", {"email": address}, follow=True).redirect_chain
        for address in (world.tester.email, "nobody@example.org")
    ]
    assert answers[0] == answers[1]
    link = re.search(r"https://air\.example\.org(/accounts/password/reset/key/\S+)", Mail.objects.get().body)[
        1
    ]
    new = "a longer new password"
    page = client.post(client.get(link).url, {"password1": new, "password2": new}, follow=True)
    assert "Your password is changed" in page.text
    assert "used or has expired" in Client().get(link, follow=True).text
    assert not is_signed_in(elsewhere)
    assert sign_in(client, world.tester, new).status_code == 302
    assert Change.objects.get(trail=world.tester.trail).what == "Password reset by email"


def test_with_totp_a_password_is_not_enough_and_each_code_works_once(world):
    _, key, recovery_codes = turn_on_totp(world.tester)
    code = totp(key, later=30)
    for typed, works in ((code, True), (code, False), (recovery_codes[0], True), (recovery_codes[0], False)):
        step = sign_in(client := Client(), world.tester).url
        assert not is_signed_in(client)
        client.post(step, {"code": typed})
        assert is_signed_in(client) == works


def test_five_wrong_codes_lock_the_second_step(world):
    _, key, _ = turn_on_totp(world.tester)
    step = sign_in(client := Client(), world.tester).url
    for _ in range(5):
        client.post(step, {"code": "wrong"})
    assert "Too many" in client.post(step, {"code": totp(key, later=30)}).text
    assert not is_signed_in(client)


def test_an_organization_that_requires_totp_holds_its_members_until_they_have_it(world):
    Organization.objects.filter(members=world.tester).update(requires_totp=True)
    held = signed_in(world.tester)
    assert held.get("/facilities/").url == held.post("/organization/edit/", {"name": "X"}).url == ACTIVATE
    assert held.get("/", headers={"HX-Request": "true"})["HX-Redirect"] == ACTIVATE
    assert "requires" in held.get("/", follow=True).text
    assert is_signed_in(signed_in(world.certifier))

    client, *_ = turn_on_totp(world.tester)
    assert "requires two-step sign-in" in client.post("/accounts/2fa/totp/deactivate/").text
    assert is_signed_in(client)


@pytest.mark.django_db(transaction=True)  # allauth signals on commit
def test_an_administrator_resets_totp_for_a_member_and_the_site_administrator_for_an_administrator(world):
    pat = person("tester", "Pat", world.tester.organization)
    ada = person("reviewer", "Ada", is_administrator=True, is_site_administrator=True)
    turn_on_totp(pat), turn_on_totp(world.tester)

    def reset(by, whom):
        return signed_in(by).post(f"/organization/members/{whom.pk}/reset-two-step/").status_code

    assert reset(pat, world.tester) == 403
    assert reset(world.certifier, pat) == reset(ada, pat) == reset(world.tester, world.tester) == 404
    assert reset(world.tester, pat) == reset(ada, world.tester) == 302
    sign_in(client := Client(), pat)
    assert is_signed_in(client)
    assert Mail.objects.filter(recipient=pat.email, subject="Your two-step sign-in was reset").exists()
    events = Change.objects.filter(subject="Pat").order_by("pk").values_list("user__name", "what")
    assert list(events) == [("Pat", "Two-step sign-in turned on"), ("Tess", "Two-step sign-in reset")]


def test_every_sign_in_page_is_ours_and_has_nothing_inline(world):
    client, *_ = turn_on_totp(world.tester)
    paths = (
        "logout inactive reauthenticate password/change password/set password/reset password/reset/done "
        "password/reset/key/done password/reset/key/1-x 2fa 2fa/reauthenticate 2fa/totp/deactivate "
        "2fa/recovery-codes 2fa/recovery-codes/generate"
    )
    pages = [client.get(f"/accounts/{path}/", follow=True) for path in paths.split()]
    sign_in(fresh := Client(), world.certifier)
    pages += [fresh.post(fresh.get(ACTIVATE).url, {"password": PASSWORD}, follow=True)]
    pages += [sign_in(Client(), world.tester, follow=True)]
    for page in pages:
        assert page.status_code == 200 and "site.css" in page.text
        assert not re.search(r"<style|\sstyle=|<script(?![^>]* src=)", page.text)


@pytest.mark.parametrize(
    "path", ["signup", "email", "confirm-email", "confirm-email/key", "login/code/confirm", "2fa/webauthn"]
)
def test_unused_routes_are_closed(world, path):
    assert signed_in(world.tester).get(f"/accounts/{path}/").status_code == 404


def test_a_demonstration_account_without_a_password_is_told_to_set_one_before_totp(world):
    world.tester.set_unusable_password()
    world.tester.save()
    client = signed_in(world.tester)
    assert "/accounts/password/set/" in client.get("/accounts/2fa/").text
    Organization.objects.update(requires_totp=True)
    form = {"password1": PASSWORD, "password2": PASSWORD}
    page = client.post(client.get("/").url, form, follow=True)
    assert "set up two-step sign-in" in page.text
