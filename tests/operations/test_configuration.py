from pathlib import Path

import pytest

from stacktest.errors import Refusal
from stacktest.operations import configuration


@pytest.mark.parametrize(
    "url", ["example.gov", "ftp://a.gov", "https://a.gov/x", "https://a.gov:x", "https://["]
)
def test_an_address_that_cannot_be_served_is_refused(url):
    with pytest.raises(Refusal, match="STACKTEST_URL"):
        configuration.site(url)


@pytest.mark.parametrize("url", ["mysql://u:hidden@h/d", "postgresql://u:hidden@h", "hidden"])
def test_a_wrong_database_url_is_refused_without_showing_its_password(url):
    with pytest.raises(Refusal, match="DATABASE_URL") as refused:
        configuration.database(url, Path())
    assert "hidden" not in str(refused.value)


def test_a_database_url_keeps_its_options():
    found = configuration.database("postgresql://ann:p%40ss@db.example:5433/air?sslmode=require", Path())

    assert [found[key] for key in ("USER", "PASSWORD", "PORT", "NAME")] == ["ann", "p@ss", 5433, "air"]
    assert found["OPTIONS"]["sslmode"] == "require"


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(configuration, "find_spec", lambda module: None)

    with pytest.raises(Refusal, match=r"pip install 'stacktest\[s3\]'"):
        configuration.storage("s3://records")


@pytest.mark.parametrize("url", ["mail.example.org", "http://h", "smtp://u:hidden/x@h:25", "smtp://"])
def test_a_wrong_mail_url_is_refused_without_showing_its_password(url):
    with pytest.raises(Refusal, match="EMAIL_URL") as refused:
        configuration.mail(url)
    assert "hidden" not in str(refused.value)


def test_a_mail_url_gives_host_password_and_encryption():
    found = configuration.mail("smtp+tls://ann:p%40ss@mail.example:587")

    wanted = {"HOST": "mail.example", "PORT": 587, "HOST_PASSWORD": "p@ss", "USE_TLS": True}
    assert {key: found[f"EMAIL_{key}"] for key in wanted} == wanted


def test_a_short_secret_key_or_a_sender_without_an_address_is_refused():
    with pytest.raises(Refusal, match="STACKTEST_SECRET_KEY"):
        configuration.given_key("k" * 49)
    with pytest.raises(Refusal, match="STACKTEST_MAIL_FROM"):
        configuration.sender("Air program")
    assert configuration.sender("Air program <air@example.gov>") and configuration.given_key("k" * 50)
