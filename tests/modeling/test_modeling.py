from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from stacktest.documents.copies import extras_of, working_copy
from stacktest.documents.services import attach, detach
from stacktest.errors import Refusal
from stacktest.formats.dispersion import Receptor
from stacktest.modeling import services
from stacktest.modeling.models import Modeling
from tests.modeling_documents import limits_of, modeling_of, pdf_text
from tests.samples import sample
from tests.submitting import handed_over, submitted
from tests.world import Sheet, signed_in

# A building 40 m high and 30 m wide allows 40 + 1.5 × 30 = 85 m.
TALL = {"actual_height": "100", "structures": [{"height": "40", "width": "30", "distance": "50"}]}


@pytest.fixture
def test(world):
    return world.test("sludge-worked-limits")


@pytest.fixture
def modeling(world, test):
    return modeling_of(world, test.unit, factor=None, modeled=None)


def upload(world, modeling, name):
    file = SimpleUploadedFile(name, sample(f"dispersion/{name}").read_bytes())
    return signed_in(world.tester).post(reverse("modeling:read", args=[modeling.pk]), {"upload": file})


def factor(modeling):
    found = Modeling.objects.get(pk=modeling.pk).freeze()["test_inputs"]["dispersion_factor"]
    return found and float(found)


def pdf_of(document):
    copy = working_copy(document)
    return pdf_text(document.render_pdf(copy["content"], extras_of(copy)))


def test_a_factor_is_typed_and_marked_so(world, test):
    client = signed_in(world.tester)
    entered = {"title": "<b>Model</b>", "model_name": "ISCLT3", "completed_on": "2026-03-03"}
    client.post(reverse("modeling:add_modeling", args=[test.unit_id]), entered)
    modeling = Modeling.objects.get()
    with pytest.raises(Refusal, match="neither read nor typed"):
        handed_over(world, modeling)
    sheet = Sheet(client, reverse("modeling:entries", args=[modeling.pk]))
    sheet.type("typed.dispersion_factor", "3.4")
    sheet.type("heights.actual_height", "30")
    page = client.get(modeling.get_absolute_url()).text
    assert "was typed in" in page and "<b>Model" not in page
    modeling.refresh_from_db()
    assert "3.4 µg/m³ per g/s (typed)" in pdf_of(modeling)
    assert submitted(world, modeling).summary["completed_on"] == "2026-03-03"
    assert "cannot be changed" in sheet.type("typed.dispersion_factor", "1", "3.4")["refusal"]


def test_modeling_cannot_be_completed_in_the_future(world, test):
    url = reverse("modeling:add_modeling", args=[test.unit_id])
    assert (
        "up to today" in signed_in(world.tester).post(url, {"title": "M", "completed_on": "2999-01-01"}).text
    )


@pytest.mark.parametrize(
    ("name", "wanted"), [("annual-1000-gs.out", 1.03047), ("aerscreen-excerpt.out", 0.1913)]
)
def test_a_file_gives_the_factor_until_it_is_removed(world, modeling, name, wanted):
    page = signed_in(world.tester).get(upload(world, modeling, name).url)
    assert factor(modeling) == pytest.approx(wanted, rel=1e-5)
    assert "was typed in" not in page.text
    detach(modeling.attachments.get(name=name), world.tester)
    assert factor(modeling) is None


def test_only_the_file_that_the_factor_comes_from_goes_to_the_agency(world, modeling):
    def sent():
        return [each["name"] for each in working_copy(Modeling.objects.get())["attachments"]]

    attach(modeling, world.tester, "weather.txt", b"Invented", topic="modelling")
    for name in ("aerscreen-excerpt.out", "annual-1000-gs.out", "aerscreen-excerpt.out"):
        upload(world, modeling, name)
        assert sent() == ["weather.txt", name]
    upload(world, modeling, "annual-1000-gs.plt")  # asks for the rate, and gets no answer
    assert sent() == ["weather.txt", "aerscreen-excerpt.out"]
    signed_in(world.tester).post(reverse("modeling:type_instead", args=[modeling.pk]))
    assert (sent(), modeling.attachments.count()) == (["weather.txt"], 4)


def test_a_plot_file_asks_for_the_rate_and_is_drawn(world, modeling):
    client, url = signed_in(world.tester), upload(world, modeling, "annual-1000-gs.plt").url
    assert "holds no emission rate" in client.get(url).text
    assert "Enter a number" in client.post(url, {"rate": "fast"}).text
    assert "above zero" in client.post(url, {"rate": "0"}).text
    page = client.post(url, {"rate": "1,000"}, follow=True).text
    assert factor(modeling) == pytest.approx(1.03047, rel=1e-5)
    assert (
        "294 receptors" in page and page.count("data:image/svg+xml") == 2
    )  # they reach 50 km: a close-up too


def test_several_groups_are_asked_about_and_warnings_are_printed(world, modeling):
    client, url = signed_in(world.tester), upload(world, modeling, "many-groups-96-hours.out").url
    assert factor(modeling) is None
    page = client.post(url, {"group": "STACK"}, follow=True).text
    assert factor(modeling) == pytest.approx(0.1650914, rel=1e-6)
    modeling.refresh_from_db()
    assert "only 96 hours" in page and "only 96 hours" in pdf_of(modeling)
    client.post(reverse("modeling:type_instead", args=[modeling.pk]))
    assert (factor(modeling), modeling.attachments.count()) == (None, 1)


def test_a_refused_file_says_why_and_is_not_kept(world, modeling):
    assert "no annual value" in upload(world, modeling, "screen3.out").text
    assert not modeling.attachments.exists()


def test_thinning_keeps_the_highest_receptor():
    grid = [Receptor(Decimal(x + y), Decimal(x), Decimal(y)) for x in range(100) for y in range(100)]
    kept = services._thinned(grid)
    assert len(kept) <= services.MOST_DRAWN and grid[-1] in kept


@pytest.mark.parametrize(("modeled", "warned"), [("100", True), ("85", False)])
def test_a_tall_stack_is_modeled_at_its_creditable_height(world, test, modeled, warned):
    modeling = modeling_of(world, test.unit, modeled=modeled, **TALL)
    assert any("required stack height" in gap.text for gap in modeling.gaps()) is warned
    assert ("Run the model again" in signed_in(world.tester).get(modeling.get_absolute_url()).text) is warned


def test_a_test_takes_the_values_in_one_click(world, test):
    client = signed_in(world.tester)
    tall = modeling_of(world, test.unit, factor="1.23456789", modeled="85", **TALL)
    short = modeling_of(world, test.unit, modeled=None, actual_height="100", length_unit="ft")
    for modeling, wanted in (
        (tall, ("1.23456789", "100", "85", "85")),
        (short, ("3.4", "30.48", None, None)),
    ):
        url = reverse("modeling:take", args=[modeling.pk, test.pk])
        assert url in client.get(reverse("runs:inputs", args=[test.pk])).text
        client.post(url)
        test.refresh_from_db()
        names = ("dispersion_factor", "stack_height", "creditable_height", "modelled_height")
        assert tuple(map(test.sheets["inputs"].get, names)) == wanted


def test_only_those_at_the_facility_reach_it(world, test, modeling):
    urls = [
        reverse(f"modeling:{name}", args=[modeling.pk])
        for name in ("modeling", "edit_modeling", "entries", "read")
    ]
    for user, status in ((world.certifier, 200), (world.other_tester, 404), (world.reviewer, 404)):
        assert {signed_in(user).get(url).status_code for url in urls} == {status}
    elsewhere = world.test("furnace-chromium")
    client = signed_in(world.tester)
    assert client.get(reverse("modeling:add_modeling", args=[elsewhere.unit_id])).status_code == 404
    assert client.post(reverse("modeling:take", args=[modeling.pk, elsewhere.pk])).status_code == 404


def test_the_agency_sees_the_frozen_copies(world, test):
    modeling = modeling_of(world, test.unit)
    for document, shown in ((modeling, "was typed in"), (limits_of(world, modeling, test), "370.506")):
        assert shown in signed_in(world.reviewer).get(submitted(world, document).get_absolute_url()).text
