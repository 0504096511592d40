import json
from datetime import date, timedelta

from django.urls import reverse
from lxml import html

from stacktest.demo.analyzer_logs import as_csv, logger_file
from stacktest.demo.analyzers import new_day, set_up
from stacktest.demo.equipment import load_equipment
from stacktest.demo.people import People
from stacktest.demo.trips import load_boiler_job
from stacktest.editor.services import editing
from stacktest.equipment.models import Item
from stacktest.formats.testfile import load_test
from stacktest.rendering.report import report_html
from stacktest.review.services import discard
from stacktest.runs.models import Test
from stacktest.trips.models import Trip
from stacktest.trips.selectors import documents_of
from stacktest.trips.services import trip_of
from tests.pages import OpenForm
from tests.submitting import submitted
from tests.trips.like_units import boiler, errors, opened, planned_job, sampled_job
from tests.world import signed_in


def meter_box(world, name):
    return Item.objects.create(organization=world.tester.organization, kind="meter_box", name=name)


def test_a_test_is_a_job_of_one_however_it_arrives(world):
    imported, client = boiler(world), signed_in(world.tester)
    client.post(reverse("runs:add_test", args=[imported.unit_id]), {"title": "Planned"})
    client.post(reverse("protocols:repeat", args=[imported.pk]), {"begin_with": "test"})

    assert [[test] for test in Test.objects.order_by("pk")] == [
        list(trip.tests) for trip in Trip.objects.order_by("pk")
    ]
    assert Trip.objects.count() == 3
    assert "Units of this job" not in client.get(imported.get_absolute_url()).text
    assert "Jobs with several units" not in client.get(world.facility.get_absolute_url()).text


def test_crew_and_equipment_reach_each_report_but_no_signed_one(world):
    signed, *drafts = (boiler(world, name) for name in "ABC")
    trip = sampled_job(world, signed, *drafts)
    submitted(world, signed)
    opened(world.tester, "edit", trip).send(
        crew="Ana <Ruiz>, leader\nBo Li", equipment=meter_box(world, "M-7").pk
    )

    signed, *drafts = trip.tests
    for draft in drafts:
        report = report_html(*draft.as_submitted())
        assert "Ana &lt;Ruiz&gt;, leader" in report and "Meter box M-7" in report
    assert "Ruiz" not in report_html(*signed.as_submitted())
    exported = signed_in(world.tester).get(reverse("runs:test_file", args=[drafts[0].pk])).getvalue()
    assert trip_of(world.test(load_test(json.loads(exported)))).crew == "Ana <Ruiz>, leader\nBo Li"


def test_a_run_offers_the_jobs_equipment_first(world):
    trip, (_, ours) = planned_job(world), (meter_box(world, name) for name in ("M-1", "M-2"))
    trip.equipment.add(ours)
    run = trip.tests.last().runs.filter(method="5")[0]
    with editing(run, world.tester) as sheets:
        sheets.set("sheet.date", date(2026, 5, 12))
    page = OpenForm(signed_in(world.tester), reverse("equipment:pick", args=[run.test_id, run.key]))

    assert (page.values["meter_box"], page.values["pitot"]) == ([str(ours.pk)], [""])


def test_two_people_edit_the_job_at_once_and_the_plant_cannot_see_the_register(world):
    trip, box = trip_of(boiler(world)), meter_box(world, "M-7")
    first, second, plants = (
        opened(user, "edit", trip) for user in (world.tester, world.tester, world.certifier)
    )
    first.send(equipment=box.pk, crew="Ana")
    second.send(name="J-26-114")

    assert "M-7" not in (refused := plants.send(crew="Bo")).text and "Someone else" in errors(refused)
    opened(world.certifier, "edit", trip).send(crew="Ana\nBo")
    trip.refresh_from_db()
    assert (trip.name, trip.crew_members, list(trip.equipment.all())) == ("J-26-114", ["Ana", "Bo"], [box])


def test_tests_keep_their_crew_as_they_join_and_leave(world):
    first, second = boiler(world, "A"), boiler(world, "B")
    for test, crew in ((first, "Ana\nBo"), (second, "Bo\nCy")):
        opened(world.tester, "edit", trip_of(test)).send(crew=crew)
    trip = trip_of(first)
    opened(world.tester, "add_tests", trip).send(tests=second.pk)
    assert Trip.objects.get().crew_members == ["Ana", "Bo", "Cy"]

    signed_in(world.tester).post(reverse("trips:take_out", args=[trip.pk, second.pk]))
    assert list(trip.tests) == [first] and trip_of(second).crew_members == ["Ana", "Bo", "Cy"]


def test_a_job_goes_with_its_last_test(world):
    first, second = boiler(world, "A"), boiler(world, "B")
    trip = sampled_job(world, first, second)
    page = opened(world.tester, "edit", trip)
    discard(first, world.tester)
    assert list(trip.tests) == [second]

    discard(second, world.tester)
    assert not Trip.objects.exists() and page.send(crew="Ana").status_code == 404


def test_the_demo_job_says_that_it_is_invented(world):
    load_equipment(world.tester)
    load_boiler_job(People(world.tester, world.certifier, world.reviewer))

    trip = Trip.objects.get()
    stated = documents_of(trip, "protocol")[2].content()["limits"]
    assert "Nitrogen oxides: at most 38 lb/MMscf, of Gas flow, Full load, Condition 4.4" in stated
    assert "invented" in trip.name and trip.equipment.exists()
    assert [
        [each.status for each in documents_of(trip, document_type)]
        for document_type in ("protocol", "notice", "report")
    ] == [["submitted"] * 3, ["draft"] * 3, ["draft"] * 3]


def test_an_analyzer_day_marks_the_jobs_cylinders(world):
    load_equipment(world.tester)
    day = new_day(boiler(world).unit, world.tester, "Gases")
    set_up(day, world.tester, as_csv(logger_file(date.today() - timedelta(1), ["nox"], 1, 21)), ["nox"], 21)
    trip_of(day.test).equipment.add(Item.objects.get(name="CC-61577"))

    page = html.fromstring(signed_in(world.tester).get(day.get_absolute_url()).text)
    offered = page.xpath("//select[@name='nox-high']/option[contains(., 'on this job')]/@value")
    assert offered == ["CC-61577"]
