import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from stacktest.accounts.invitations import invite_member
from stacktest.accounts.models import Invitation, Organization, User
from stacktest.history.models import Change
from tests.world import person, signed_in

ADMINISTRATOR = {"role": "tester", "is_active": "on", "is_administrator": "on"}


def member_url(user):
    return f"/organization/members/{user.pk}/"


def changes(user):
    return list(Change.objects.filter(trail=user.trail).order_by("pk").values_list("what", "old", "new"))


def test_members_see_their_own_organization_and_only_administrators_change_it(world):
    plain = signed_in(world.other_tester)
    page = plain.get("/organization/")
    assert "otto@example.org" in page.text and "tess@example.org" not in page.text
    for url in ("/organization/edit/", "/organization/history/", member_url(world.other_tester)):
        assert plain.get(url).status_code == plain.post(url, ADMINISTRATOR).status_code == 403
    assert signed_in(world.certifier).get(member_url(world.tester)).status_code == 404


def test_only_a_site_administrator_sees_the_installation(world):
    assert signed_in(world.reviewer).get("/installation/").status_code == 403
    ada = person("reviewer", "Ada", is_administrator=True, is_site_administrator=True)
    assert "tess@example.org" in signed_in(ada).get("/installation/").text


def test_a_person_edits_their_details_but_not_their_standing(world):
    form = {"name": "Otto", "title": "Crew lead", "is_administrator": "on", "email": "x@example.org"}
    signed_in(world.other_tester).post("/profile/", form)
    assert changes(world.other_tester) == [("Job title", "", "Crew lead")]
    assert User.objects.filter(email="otto@example.org", is_administrator=False).exists()


def test_a_logo_is_redrawn_small_and_can_be_removed(world):
    picture, tess = io.BytesIO(), signed_in(world.tester)
    Image.new("RGB", (1800, 600), "teal").save(picture, "PNG")
    upload = SimpleUploadedFile("logo.png", picture.getvalue() + b"<script>")
    assert (
        "data:image/png"
        in tess.post("/organization/edit/", {"name": "F", "new_logo": upload}, follow=True).text
    )
    stored = Organization.objects.get(name="F").logo.read()
    assert Image.open(io.BytesIO(stored)).size == (900, 300) and b"<script>" not in stored
    tess.post("/organization/edit/", {"name": "F", "remove_logo": "on"})
    assert Organization.objects.get(name="F").logo is None
    assert [what for what, *_ in changes(world.tester)][-2:] == ["Logo added", "Logo removed"]


@pytest.mark.parametrize("content", [b'<svg xmlns="http://www.w3.org/2000/svg"/>', b"\x89PNG\r\n\x1a\n\0\0"])
def test_a_logo_that_is_no_raster_picture_is_refused(world, content):
    form = {"name": "Renamed", "new_logo": SimpleUploadedFile("logo.png", content)}
    assert "cannot be read as" in signed_in(world.tester).post("/organization/edit/", form).text
    assert changes(world.tester) == []


def test_a_role_must_fit_the_organization_and_its_change_is_recorded(world):
    pat, carl = person("tester", "Pat", world.certifier.organization), signed_in(world.certifier)
    assert carl.post(member_url(pat), {"role": "reviewer", "is_active": "on"}).context["form"].errors
    carl.post(member_url(pat), {"role": "certifier", "is_active": "on", "is_site_administrator": "on"})
    assert changes(pat) == [("Role", "Tester", "Facility certifier")]
    assert "Facility certifier" in carl.get("/organization/history/").text


def test_deactivation_ends_sessions_and_invitations(world):
    pat = person("tester", "Pat", world.tester.organization, is_administrator=True)
    session = signed_in(pat)
    invite_member(pat, "friend@example.org", "tester")
    signed_in(world.tester).post(member_url(pat), {"role": "tester", "is_administrator": "on"})
    assert session.get("/organization/").url.startswith("/accounts/login/")
    assert not Invitation.objects.exists()


@pytest.mark.parametrize("dropped", ["is_active", "is_administrator"])
def test_the_last_administrator_stays(world, dropped):
    form = {name: value for name, value in ADMINISTRATOR.items() if name != dropped}
    person("tester", "Gone", world.tester.organization, is_administrator=True, is_active=False)
    assert "needs an administrator" in signed_in(world.tester).post(member_url(world.tester), form).text
    assert changes(world.tester) == [] and world.tester.organization.administrators().get() == world.tester
    person("tester", "Pat", world.tester.organization, is_administrator=True)
    assert signed_in(world.tester).post(member_url(world.tester), form).status_code == 302


def test_the_site_administrator_is_neither_removed_by_a_colleague_nor_left_without_a_successor(world):
    ada = person(
        "tester", "Ada", world.tester.organization, is_administrator=True, is_site_administrator=True
    )
    assert (
        "Only a site administrator" in signed_in(world.tester).post(member_url(ada), {"role": "tester"}).text
    )
    assert "needs a site administrator" in signed_in(ada).post(member_url(ada), ADMINISTRATOR).text
    signed_in(ada).post(member_url(world.tester), ADMINISTRATOR | {"is_site_administrator": "on"})
    signed_in(ada).post(member_url(ada), ADMINISTRATOR)
    assert User.objects.get(is_site_administrator=True) == world.tester
