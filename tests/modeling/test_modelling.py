from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from stacktest.documents.copies import extras_of, working_copy
from stacktest.documents.services import attach, detach
from stacktest.errors import Refusal
from stacktest.formats.dispersion import Receptor
from stacktest.modeling import services
from stacktest.modeling.models import Modelling
from tests.modelling import limits_of, modelling_of, pdf_text
from tests.samples import sample
from tests.submitting import handed_over, submitted
from tests.world import Sheet, signed_in

# A building 40 m high and 30 m wide allows 40 + 1.5 × 30 = 85 m.
TALL = {"actual_height": "100", "structures": [{"height": "40", "width": "30", "distance": "50"}]}


@pytest.fixture
def test(world):
    return world.test("sludge-worked-limits")


@pytest.fixture
def modelling(world, test):
    return modelling_of(world, test.unit, factor=None, modelled=None)


def upload(world, modelling, name):
    file = SimpleUploadedFile(name, sample(f"dispersion/{name}").read_bytes())
    return signed_in(world.tester).post(reverse("modeling:read", args=[modelling.pk]), {"upload": file})


def factor(modelling):
    found = Modelling.objects.get(pk=modelling.pk).freeze()["test_inputs"]["dispersion_factor"]
    return found and float(found)


def pdf_of(document):
    copy = working_copy(document)
    return pdf_text(document.render_pdf(copy["content"], extras_of(copy)))


def test_a_factor_is_typed_and_marked_so(world, test):
    client = signed_in(world.tester)
    entered = {"title": "<b>Model</b>", "model_name": "ISCLT3", "completed_on": "2026-03-03"}
    client.post(reverse("modeling:add_modelling", args=[test.unit_id]), entered)
    modelling = Modelling.objects.get()
    with pytest.raises(Refusal, match="neither read nor typed"):
        handed_over(world, modelling)
    sheet = Sheet(client, reverse("modeling:entries", args=[modelling.pk]))
    sheet.type("typed.dispersion_factor", "3.4")
    sheet.type("heights.actual_height", "30")
    page = client.get(modelling.get_absolute_url()).text
    assert "was typed in" in page and "<b>Model" not in page
    modelling.refresh_from_db()
    assert "3.4 µg/m³ per g/s (typed)" in pdf_of(modelling)
    assert submitted(world, modelling).summary["completed_on"] == "2026-03-03"
    assert "cannot be changed" in sheet.type("typed.dispersion_factor", "1", "3.4")["refusal"]


def test_modelling_cannot_be_completed_in_the_future(world, test):
    url = reverse("modeling:add_modelling", args=[test.unit_id])
    assert (
        "up to today" in signed_in(world.tester).post(url, {"title": "M", "completed_on": "2999-01-01"}).text
    )


@pytest.mark.parametrize(
    ("name", "wanted"), [("annual-1000-gs.out", 1.03047), ("aerscreen-excerpt.out", 0.1913)]
)
def test_a_file_gives_the_factor_until_it_is_removed(world, modelling, name, wanted):
    page = signed_in(world.tester).get(upload(world, modelling, name).url)
    assert factor(modelling) == pytest.approx(wanted, rel=1e-5)
    assert "was typed in" not in page.text
    detach(modelling.attachments.get(name=name), world.tester)
    assert factor(modelling) is None


def test_only_the_file_that_the_factor_comes_from_goes_to_the_agency(world, modelling):
    def sent():
        return [each["name"] for each in working_copy(Modelling.objects.get())["attachments"]]

    attach(modelling, world.tester, "weather.txt", b"Invented", topic="modelling")
    for name in ("aerscreen-excerpt.out", "annual-1000-gs.out", "aerscreen-excerpt.out"):
        upload(world, modelling, name)
        assert sent() == ["weather.txt", name]
    upload(world, modelling, "annual-1000-gs.plt")  # asks for the rate, and gets no answer
    assert sent() == ["weather.txt", "aerscreen-excerpt.out"]
    signed_in(world.tester).post(reverse("modeling:type_instead", args=[modelling.pk]))
    assert (sent(), modelling.attachments.count()) == (["weather.txt"], 4)


def test_a_plot_file_asks_for_the_rate_and_is_drawn(world, modelling):
    client, url = signed_in(world.tester), upload(world, modelling, "annual-1000-gs.plt").url
    assert "holds no emission rate" in client.get(url).text
    assert "Enter a number" in client.post(url, {"rate": "fast"}).text
    assert "above zero" in client.post(url, {"rate": "0"}).text
    page = client.post(url, {"rate": "1,000"}, follow=True).text
    assert factor(modelling) == pytest.approx(1.03047, rel=1e-5)
    assert (
        "294 receptors" in page and page.count("data:image/svg+xml") == 2
    )  # they reach 50 km: a close-up too


def test_several_groups_are_asked_about_and_warnings_are_printed(world, modelling):
    client, url = signed_in(world.tester), upload(world, modelling, "many-groups-96-hours.out").url
    assert factor(modelling) is None
    page = client.post(url, {"group": "STACK"}, follow=True).text
    assert factor(modelling) == pytest.approx(0.1650914, rel=1e-6)
    modelling.refresh_from_db()
    assert "only 96 hours" in page and "only 96 hours" in pdf_of(modelling)
    client.post(reverse("modeling:type_instead", args=[modelling.pk]))
    assert (factor(modelling), modelling.attachments.count()) == (None, 1)


def test_a_refused_file_says_why_and_is_not_kept(world, modelling):
    assert "no annual value" in upload(world, modelling, "screen3.out").text
    assert not modelling.attachments.exists()


def test_thinning_keeps_the_highest_receptor():
    grid = [Receptor(Decimal(x + y), Decimal(x), Decimal(y)) for x in range(100) for y in range(100)]
    kept = services._thinned(grid)
    assert len(kept) <= services.MOST_DRAWN and grid[-1] in kept


@pytest.mark.parametrize(("modelled", "warned"), [("100", True), ("85", False)])
def test_a_tall_stack_is_modelled_at_its_creditable_height(world, test, modelled, warned):
    modelling = modelling_of(world, test.unit, modelled=modelled, **TALL)
    assert any("required stack height" in gap.text for gap in modelling.gaps()) is warned
    assert ("Run the model again" in signed_in(world.tester).get(modelling.get_absolute_url()).text) is warned


def test_a_test_takes_the_values_in_one_click(world, test):
    client = signed_in(world.tester)
    tall = modelling_of(world, test.unit, factor="1.23456789", modelled="85", **TALL)
    short = modelling_of(world, test.unit, modelled=None, actual_height="100", length_unit="ft")
    for modelling, wanted in (
        (tall, ("1.23456789", "100", "85", "85")),
        (short, ("3.4", "30.48", None, None)),
    ):
        url = reverse("modeling:take", args=[modelling.pk, test.pk])
        assert url in client.get(reverse("runs:inputs", args=[test.pk])).text
        client.post(url)
        test.refresh_from_db()
        names = ("dispersion_factor", "stack_height", "creditable_height", "modelled_height")
        assert tuple(map(test.sheets["inputs"].get, names)) == wanted


def test_only_those_at_the_facility_reach_it(world, test, modelling):
    urls = [
        reverse(f"modeling:{name}", args=[modelling.pk])
        for name in ("modelling", "edit_modelling", "entries", "read")
    ]
    for user, status in ((world.certifier, 200), (world.other_tester, 404), (world.reviewer, 404)):
        assert {signed_in(user).get(url).status_code for url in urls} == {status}
    elsewhere = world.test("furnace-chromium")
    client = signed_in(world.tester)
    assert client.get(reverse("modeling:add_modelling", args=[elsewhere.unit_id])).status_code == 404
    assert client.post(reverse("modeling:take", args=[modelling.pk, elsewhere.pk])).status_code == 404


def test_the_agency_sees_the_frozen_copies(world, test):
    modelling = modelling_of(world, test.unit)
    for document, shown in ((modelling, "was typed in"), (limits_of(world, modelling, test), "370.506")):
        assert shown in signed_in(world.reviewer).get(submitted(world, document).get_absolute_url()).text
