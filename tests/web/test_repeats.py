"""One form, sent twice."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.urls import reverse

from stacktest.accounts.invitations import find_open
from stacktest.facilities.models import Facility
from tests.pages import OpenForm
from tests.world import make_world, signed_in


def test_a_repeat_leads_to_the_first_record_and_a_fresh_page_makes_another(world):
    client, url = signed_in(world.tester), reverse("facilities:add")
    form = OpenForm(client, url)
    assert form.send(name="Mill").url == form.send(name="Mill").url
    assert Facility.objects.filter(name="Mill").count() == 1
    OpenForm(client, url).send(name="Mill")
    assert Facility.objects.filter(name="Mill").count() == 2


def test_reloading_an_invitation_shows_the_same_working_link(world):
    form = OpenForm(signed_in(world.tester), reverse("accounts:invite_member"))
    pages = [form.send(email="new@example.org", role="tester") for _ in range(2)]
    first, second = (re.search(r"/join/([\w-]+)/", page.text)[1] for page in pages)
    assert first == second and find_open(first)
    assert "no-store" in pages[1]["Cache-Control"]


@pytest.mark.django_db(transaction=True)
def test_clicks_that_arrive_together_make_one_record():
    form = OpenForm(signed_in(make_world().tester), reverse("facilities:add"))

    def click(_):
        try:
            return form.send(name="Mill").url
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(click, range(4)))) == 1
    assert Facility.objects.filter(name="Mill").count() == 1
