"""A test in preparation says what to do next."""

from django.urls import reverse

from stacktest.facilities.models import Unit
from stacktest.runs.models import Test
from tests.cases import data_of, run
from tests.submitting import SMALL, submitted
from tests.trains import train_sheet
from tests.world import Sheet, signed_in


def step(client, test):
    return client.get(test.get_absolute_url()).context["next_step"]


def test_a_new_test_leads_from_the_location_to_each_run(world):
    client = signed_in(world.tester)
    unit = Unit.objects.create(facility=world.facility, name="Kiln", rule_key="cement")
    planning = client.get(reverse("runs:add_test", args=[unit.pk]))
    assert "or 0.40 ng/dscm at 7% O₂ if the PM control device" in planning.text
    client.post(reverse("runs:add_test", args=[unit.pk]), {"title": "PM", "covers_pm": "on"})
    test, place = Test.objects.get(), unit.locations.get().get_absolute_url()
    assert step(client, test).url == place
    Sheet(client, place).type("sheet.diameter", "96")
    for each in test.runs.order_by("number"):
        assert step(client, test).url == each.get_absolute_url()
        Sheet(client, each.get_absolute_url()).type("sheet.barometric", "29.5")
    assert step(client, test).url == reverse("runs:inputs", args=[test.pk])


def test_the_sections_that_data_cannot_supply_are_asked_for(world):
    client, test = signed_in(world.tester), world.test(SMALL)
    Test.objects.update(narratives={})
    pages = {reverse("reports:section", args=[test.pk, key]) for key in ("departures", "audit")}
    assert pages <= {gap.url for gap in Test.objects.get().gaps()}
    assert client.get(reverse("reports:sections", args=[test.pk])).text.count("Yours to write") == 2
    Test.objects.update(narratives={"departures": "None.", "audit": "None is sold."})
    assert not pages & {gap.url for gap in Test.objects.get().gaps()}
    assert step(client, test).url == reverse("review:submit", args=[test.pk])


def test_a_submitted_test_has_no_next_step(world):
    submitted(world, test := world.test())
    assert step(signed_in(world.tester), test) is None


def test_oxygen_runs_say_where_carbon_dioxide_goes(world):
    client, test = signed_in(world.tester), world.test(data_of(run("3A")))
    assert "add a set of runs for CO₂" in client.get(test.get_absolute_url()).text
    form = client.get(reverse("runs:add_series", args=[test.pk]), {"method": "3A"}).context["form"]
    assert form["method"].value() == "3A"


def test_a_run_neither_names_itself_in_its_findings_nor_calls_nothing_typed(world):
    stored = world.test(data_of(run("5", **train_sheet()))).runs.get()
    sheet = Sheet(signed_in(world.tester), stored.get_absolute_url())
    panel = sheet.type("sheet.nozzle_diameter", "", was=str(stored.sheet("sheet").nozzle_diameter))["panel"]
    assert "Still needed" in panel and "(Method 5 run 1" not in panel
    assert panel.count(">typed<") == 2  # O₂ and CO₂
    panel = sheet.type("sheet.oxygen", "", was=str(stored.sheet("sheet").oxygen))["panel"]
    assert panel.count(">typed<") == 1


def test_an_operating_limit_that_is_missing_its_data_is_listed_before_handing_over(world):
    test = world.test("cement-worked-75-percent")
    assert not [gap for gap in test.gaps() if "cannot be set" in gap.text]
    first = test.runs.first()
    del first.sheets["process"]["cpms_signal"]
    first.save()
    (gap,) = [gap for gap in test.gaps() if "cannot be set" in gap.text]
    assert "PM CPMS signal (Method 5 run 1)" in gap.text and not gap.blocking
