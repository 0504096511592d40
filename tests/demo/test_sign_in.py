import pytest
from django.urls import reverse

from stacktest.demo.people import create_people
from stacktest.demo.services import load_demo
from stacktest.errors import Refusal


@pytest.mark.parametrize(("demo", "status"), [(True, 302), (False, 404)])
def test_one_click_sign_in_exists_only_in_the_demo(db, client, settings, demo, status):
    settings.DEMO = demo
    create_people()
    assert ("Sign in as the reviewer" in client.get(reverse("account_login")).text) is demo
    assert client.post(reverse("demo_sign_in", args=["reviewer"])).status_code == status
    assert (client.get(reverse("home")).status_code == 200) is demo


def test_the_demo_stays_out_of_a_real_installation(world):
    with pytest.raises(Refusal, match="real installation"):
        load_demo()
