import pytest
from django.urls import reverse

from stacktest.facilities.models import Access, Facility
from stacktest.history.models import Change
from tests.world import Sheet, signed_in

DETAILS = {"name": "Mill", "time_zone": "America/Denver"}


def test_a_new_facility_belongs_to_the_organization_that_adds_it(world):
    signed_in(world.other_tester).post(reverse("facilities:add"), DETAILS)
    assert [facility.name for facility in Facility.objects.visible_to(world.other_tester)] == ["Mill"]
    assert list(Facility.objects.visible_to(world.tester)) == [world.facility]


@pytest.mark.parametrize(("field", "text"), [("frs_id", "123"), ("time_zone", "Mars"), ("name", "")])
def test_a_bad_detail_is_named(world, field, text):
    response = signed_in(world.tester).post(reverse("facilities:add"), DETAILS | {field: text})
    assert list(response.context["form"].errors) == [field]


def test_a_change_is_recorded_and_a_contractor_cannot_redirect_submissions(world):
    elsewhere = {"agency": world.other_reviewer.organization_id}
    signed_in(world.tester).post(reverse("facilities:edit", args=[world.facility.pk]), DETAILS | elsewhere)
    assert Facility.objects.get().agency == world.reviewer.organization
    assert Change.objects.filter(what="Name", old="Riverside works", new="Mill", user=world.tester).exists()


def test_a_firm_sees_neither_another_firms_test_nor_its_own_once_access_is_withdrawn(world):
    url = world.test().get_absolute_url()
    Access.objects.create(facility=world.facility, firm=world.other_tester.organization)
    people = (world.tester, world.certifier, world.other_tester, world.reviewer)
    assert [signed_in(user).get(url).status_code for user in people] == [200, 200, 404, 404]
    Access.objects.all().delete()
    assert signed_in(world.tester).get(url).status_code == 404


def test_a_draft_follows_its_location(world):
    test = world.test()
    page = Sheet(signed_in(world.tester), test.unit.locations.get().get_absolute_url())
    assert "12.57" in page.type("sheet.diameter", "48", was="34.375")["panel"]  # π × 2² ft²
    assert test.data().locations[0].sheet.diameter == 48
