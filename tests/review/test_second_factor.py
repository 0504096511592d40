import base64
import hmac
import time

from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client

from tests.submitting import SMALL, handed_over
from tests.world import PASSWORD

SECRET = b"an invented secret.."


def code():
    """RFC 6238, as an authenticator app works it out."""
    digest = hmac.digest(SECRET, (int(time.time()) // 30).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 1_000_000:06}"


def test_a_certifier_signs_only_after_the_password_and_the_second_factor(world, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    world.certifier.set_password(PASSWORD)
    world.certifier.save()
    TOTP.activate(world.certifier, base64.b32encode(SECRET).decode())
    submission, browser = handed_over(world, world.test(SMALL)), Client()

    def is_signed_by_trying():
        entered = {"sha256": submission.record_id, "agreed": "on", "password": PASSWORD}
        browser.post(submission.get_absolute_url(), entered)
        submission.refresh_from_db()
        return submission.signed_at is not None

    second_step = browser.post("/accounts/login/", {"login": world.certifier.email, "password": PASSWORD}).url
    browser.post(second_step, {"code": "12345"})
    assert not is_signed_by_trying()
    browser.post(second_step, {"code": code()})
    assert is_signed_by_trying() and submission.signed_by == world.certifier
