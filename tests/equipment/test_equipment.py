from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from stacktest.equipment.models import Item
from stacktest.equipment.services import add_calibration, withdraw
from tests.cases import data_of, run
from tests.world import person, signed_in


def item(world, kind, name="X-1", day="2025-01-10", **details):
    made, _ = Item.objects.get_or_create(organization=world.tester.organization, kind=kind, name=name)
    add_calibration(made, world.tester, calibrated_on=date.fromisoformat(day), **details)
    return made


def picked(world, method, items, user=None, **entries):
    stored = world.test(data_of(run(method, **{"date": "2025-06-10", **entries}))).runs.get()
    url = reverse("equipment:pick", args=[stored.test_id, stored.key])
    response = signed_in(user or world.tester).post(url, {slot: each.pk for slot, each in items.items()})
    stored.refresh_from_db()
    return stored, response


def test_a_run_takes_the_calibration_of_its_day_and_keeps_it(world):
    item(world, "meter_box", day="2024-01-10", values={"meter_factor": "0.970"})
    details = {"due_on": date(2025, 7, 10), "certificate": ("box.pdf", b"certificate")}
    box = item(world, "meter_box", values={"meter_factor": "0.990"}, **details)
    item(world, "meter_box", day="2025-06-11", values={"meter_factor": "1.020"})
    stored, _ = picked(world, "5", {"meter_box": box}, orifice_constant="1.7")
    item(world, "meter_box", day="2025-06-01", values={"meter_factor": "1.010"})
    stored.refresh_from_db()
    assert stored.sheets["sheet"] == {
        "date": "2025-06-10",
        "meter_box": "X-1",
        "meter_factor": "0.990",
        "meter_box_calibrated": "2025-01-10",
        "meter_box_due": "2025-07-10",
    }
    assert stored.test.attachments.get(topic="calibration").file.read() == b"certificate"


@pytest.mark.parametrize(("named", "kept"), [("X-1", True), ("Old box", False)])
def test_another_meter_boxs_checks_do_not_stay_under_the_new_one(world, named, kept):
    box = item(world, "meter_box", values={"meter_factor": "0.990"})
    stored, _ = picked(world, "5", {"meter_box": box}, meter_box=named, recalibrated_factor="0.9")
    assert ("recalibrated_factor" in stored.sheets["sheet"]) is kept


def test_values_come_in_the_sheets_units(world):
    diameters = {"nozzle_first": "0.249", "nozzle_second": "0.250", "nozzle_third": "0.251"}
    items = {
        "nozzle": item(world, "nozzle", values=diameters),
        "meter_box": item(world, "meter_box", values={"meter_factor": "1", "orifice_constant": "2"}),
        "pitot": item(world, "pitot", values={"pitot_coefficient": "0.84"}),
    }
    sheet = picked(world, "5", items, units="metric")[0].sheets["sheet"]
    names = ("nozzle_diameter", "nozzle_first", "orifice_constant", "pitot_coefficient")
    assert [sheet[name] for name in names] == ["0.635", "0.63246", "50.8", "0.84"]


@pytest.mark.parametrize(
    ("method", "entries", "certified"),
    [("3A", {}, "10.02"), ("3A", {"gas": "carbon_dioxide"}, "0.5"), ("25A", {}, "50.1"), ("7E", {}, "49.6")],
)
def test_a_blend_gives_the_gas_that_the_analyzer_measures(world, method, entries, certified):
    gases = [
        ["Oxygen", "10.02", "%"],
        ["Carbon dioxide", "5000", "ppm"],
        ["Propane", "50.1", "ppm"],
        ["Nitrogen oxides", "49.6", "ppm"],
    ]
    items = {
        "mid": item(world, "cylinder", gases=gases, due_on=date(2030, 1, 1)),
        "zero": item(world, "cylinder", "Z"),
    }
    stored, _ = picked(world, method, items, gases=[{"level": "mid", "response": "7"}], **entries)
    assert stored.sheets["sheet"]["gases"] == [
        {"level": "mid", "response": "7", "cylinder": "X-1", "expires": "2030-01-01", "certified": certified},
        {"level": "zero", "cylinder": "Z", "certified": "0"},
    ]


def test_a_cylinder_of_another_gas_is_refused_and_nothing_is_copied(world):
    items = {
        "zero": item(world, "cylinder", "Z"),
        "high": item(world, "cylinder", gases=[["Oxygen", "21", "%"]]),
    }
    stored, response = picked(world, "7E", items)
    assert "not certified for nitrogen oxides" in response.text
    assert not stored.sheets["sheet"].get("gases")


def test_a_withdrawn_calibration_is_not_offered(world):
    pitot = item(world, "pitot", values={"pitot_coefficient": "8.4"})
    withdraw(pitot.calibrations.get(), world.tester)
    assert "no calibration from 06/10/2025 or before" in picked(world, "2", {"pitot": pitot})[1].text


def test_another_organizations_equipment_cannot_be_picked(world):
    pitot = item(world, "pitot", values={"pitot_coefficient": "0.84"})
    assert "pitot" not in picked(world, "2", {"pitot": pitot}, world.certifier)[0].sheets["sheet"]


@pytest.mark.parametrize(
    ("days", "text"), [(-1, "Overdue"), (0, "Due soon"), (30, "Due soon"), (31, "In date")]
)
def test_the_list_shows_what_is_due(world, days, text):
    due = timezone.localdate() + timedelta(days=days)
    item(world, "pitot", values={"pitot_coefficient": "0.84"}, due_on=due)
    page = signed_in(world.tester).get(reverse("equipment:list")).text
    assert text in page and ("Needing attention" in page) is (text != "In date")


def test_a_cylinder_is_registered_and_its_certificate_is_for_members_only(world):
    client = signed_in(world.tester)
    url = client.post(reverse("equipment:add"), {"kind": "cylinder", "name": "CC-1"}).url
    assert "already has" in client.post(reverse("equipment:add"), {"kind": "cylinder", "name": "cc-1"}).text
    form = {"calibrated_on": "2025-01-10", "due_on": "2030-01-10", "gas_1": "Oxygen", "value_1": "10.00"}
    assert "and the unit" in client.post(url, form).text
    page = client.post(
        url, form | {"unit_1": "%", "certificate": SimpleUploadedFile("c.pdf", b"ok")}, follow=True
    )
    assert "Oxygen 10.00 %" in page.text
    calibration = Item.objects.get().calibrations.get()
    download = reverse("equipment:certificate", args=[calibration.pk])
    member = signed_in(person("certifier", "Mem", world.tester.organization))
    assert member.get(download).getvalue() == b"ok"
    assert member.get(url).status_code == 403
    assert member.post(reverse("equipment:withdraw", args=[calibration.pk])).status_code == 403
    for path in (download, url, calibration.item.get_absolute_url()):
        assert signed_in(world.other_tester).get(path).status_code == 404


BOX = {"meter_box": "X-1", "meter_factor": "0.990", "meter_box_calibrated": "2025-01-10"}


def copied(world, first, second, method="5"):
    """What the second run then holds, and what its page says."""
    stored = world.test(
        data_of(run(method, 1, date="2025-06-10", **first), run(method, 2, **second))
    ).runs.last()
    url = reverse("equipment:copy_set_up", args=[stored.test_id, stored.key])
    page = signed_in(world.tester).post(url, follow=True)
    stored.refresh_from_db()
    return stored.sheets["sheet"], page.text


@pytest.mark.parametrize(("day", "factor"), [("2025-06-10", "0.990"), ("2025-06-12", "1.020"), (None, None)])
def test_the_set_up_is_copied_with_the_calibration_of_the_runs_own_day(world, day, factor):
    item(world, "meter_box", values={"meter_factor": "0.990"})
    item(world, "meter_box", day="2025-06-11", values={"meter_factor": "1.020"})
    sheet, page = copied(world, BOX, {"date": day})
    assert (sheet["meter_box"], sheet.get("meter_factor")) == ("X-1", factor)
    assert ("calibration differs" in page) is (factor != "0.990")


def test_a_withdrawn_calibration_is_not_copied_on(world):
    withdraw(item(world, "meter_box", values={"meter_factor": "0.990"}).calibrations.get(), world.tester)
    assert "withdrawn" in copied(world, BOX, {"date": "2025-06-10"})[1]


@pytest.mark.parametrize("own", [{"meter_box": "X-2"}, {"meter_factor": "1.01"}])
def test_one_boxs_calibration_is_never_put_with_anothers(world, own):
    sheet, page = copied(world, BOX | {"pitot": "P-1"}, own)
    assert sheet == own | {"pitot": "P-1"} and "so none were copied" in page


def test_gases_in_another_unit_are_not_copied(world):
    first = {"unit": "ppmvd", "gases": [{"level": "mid", "certified": "50"}], "response_time": "40"}
    sheet, _ = copied(world, first, {"date": "2025-06-10", "unit": "ppmvw"}, "7E")
    assert sheet == {"date": "2025-06-10", "unit": "ppmvw", "response_time": "40"}


@pytest.mark.parametrize(
    ("entries", "problem"),
    [
        ({"meter_factor": "99.5"}, "between 0.5 and 1.5"),
        ({"calibrated_on": "2062-01-10"}, "has not come yet"),
        ({"due_on": "2062-01-10"}, "more than 10 years"),
        ({"orifice_constant": "46"}, "between 0.1 and 10"),
        ({"orifice_constant": "46", "units": "metric"}, None),
    ],
)
def test_the_register_refuses_a_slip(world, entries, problem):
    box = Item.objects.create(organization=world.tester.organization, kind="meter_box", name="X-1")
    sound = {"calibrated_on": "2025-01-10", "meter_factor": "0.995", "units": "english"}
    page = signed_in(world.tester).post(reverse("equipment:calibrate", args=[box.pk]), sound | entries)
    assert box.calibrations.exists() if problem is None else problem in page.text


def test_a_blank_is_never_made_of_two_runs_weights(world):
    own = {"blank_tare": "100.0", "blank_final": "100.1"}
    sheet, _ = copied(world, {"blank_volume": "200", "blank_residue": "0.9", "pitot": "P-1"}, own)
    assert sheet == own | {"pitot": "P-1"}
