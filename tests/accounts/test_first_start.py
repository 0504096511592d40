from urllib.parse import urlsplit

import pytest

from stacktest.accounts.first_start import create_first_administrator, setup_link
from stacktest.accounts.models import Organization, User
from stacktest.errors import Refusal
from tests.world import PASSWORD

pytestmark = pytest.mark.django_db

FORM = {
    "organization_name": "Air Division",
    "kind": "agency",
    "name": "Ada",
    "email": "Ada@Example.org",
    "password": PASSWORD,
    "again": PASSWORD,
}
LOCAL = {"HTTP_HOST": "127.0.0.1:8000"}


def test_an_empty_installation_leads_to_its_first_administrator(client):
    assert client.get("/", follow=True, **LOCAL).redirect_chain[-1][0] == "/start/"
    page = client.post("/start/", FORM, follow=True, **LOCAL)
    ada = User.objects.get()
    assert page.context["user"] == ada and ada.check_password(PASSWORD)
    assert (ada.email, ada.role, ada.organization.name) == ("ada@example.org", "reviewer", "Air Division")
    assert ada.is_administrator and ada.is_site_administrator


@pytest.mark.parametrize(
    ("site", "sent"),
    [
        ("https://air.example.org", LOCAL),
        ("http://127.0.0.1:8000", LOCAL | {"REMOTE_ADDR": "192.0.2.7"}),
        ("http://127.0.0.1:8000", LOCAL | {"HTTP_X_FORWARDED_FOR": "192.0.2.7"}),
        ("http://127.0.0.1:8000", {"HTTP_HOST": "testserver"}),
    ],
)
def test_anyone_not_at_the_machine_needs_the_printed_code(client, settings, site, sent):
    settings.SITE_URL = site
    code = urlsplit(setup_link()).query.removeprefix("code=")
    assert code not in client.get("/start/", **sent).text
    for guess in ({}, {"code": "0" * 24}):
        assert list(client.post("/start/", FORM | guess, **sent).context["form"].errors) == ["code"]
    assert not User.objects.exists()
    assert code in client.get(f"/start/?code={code}", **sent).text
    assert client.post("/start/", FORM | {"code": code}, **sent).status_code == 302


@pytest.mark.parametrize(("first", "second"), [("short", "short"), (PASSWORD, PASSWORD + "!")])
def test_a_weak_or_mistyped_password_is_refused(client, first, second):
    assert client.post("/start/", FORM | {"password": first, "again": second}, **LOCAL).context["form"].errors
    assert not User.objects.exists()


def test_it_closes_once_anyone_has_an_account(client, world):
    assert client.post("/start/", FORM, **LOCAL).status_code == 404
    assert setup_link() == ""
    with pytest.raises(Refusal, match="already has an administrator"):
        create_first_administrator(User(email="eve@example.org"), Organization(kind="agency"))
