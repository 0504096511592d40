from datetime import UTC, date, datetime, timedelta

import pytest

from stacktest.calc.dates import retests
from stacktest.calc.rules import get_rule
from stacktest.facilities.models import Facility, Unit
from stacktest.monitoring.models import Event
from tests.monitoring.plants import Plant, csv, url

WRITE_UP = {"cause": "process problem", "description": "Wet feed", "action": "Feed cut"}


@pytest.fixture
def plant(world):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    plant.load(csv({"Load": [90] * 4 + [104, 106, 104, 106]}), "load")
    return plant


def test_one_click_leads_to_the_hours_behind_an_exceedance(plant):
    page = plant.client.get(url("event_hours", plant.events()[0]), follow=True)
    assert [hour["value"] for hour in page.context["hours"]] == [104, 106, 104, 106]
    assert page.context["average"]["value"] == 105
    lines = plant.client.get(page.wsgi_request.path + "?csv=1").getvalue().splitlines()
    assert lines[1].startswith(b"2025-01-01 04:00:00-06:00,104.0,60,True")


def test_the_list_of_events_is_exported(plant):
    plant.post(url("event", plant.events()[0]), **WRITE_UP)
    _, row = plant.client.get(url("events", plant.unit), {"export": "csv"}).getvalue().decode().splitlines()
    assert "2025-01-01 04:00 CST,2025-01-01 08:00 CST,4.0,105.0,100.0,lb/hr,process problem,Wet feed" in row


def test_a_write_up_follows_its_event_when_more_data_lengthen_it(plant):
    plant.post(url("event", plant.events()[0]), **WRITE_UP)
    plant.settle(plant.load(csv({"Load": [101] * 4 + [104, 106] * 2 + [120] * 4}), "load"), "replace")
    (event,) = plant.events()
    assert (event.description, event.hours, event.worst, event.needs) == ("Wet feed", 12, 120, [])


def test_a_write_up_outlives_its_event_and_returns_with_it(plant):
    plant.post(url("event", plant.events()[0]), **WRITE_UP)
    plant.settle(plant.load(csv({"Load": [90] * 8}), "load"), "replace")
    assert [(event.stands, event.description) for event in plant.events()] == [(False, "Wet feed")]
    assert plant.report("2025-01-01", "2025-01-01").freeze()["outcome"] != "exceeds"
    plant.settle(plant.load(csv({"Load": [90] * 4 + [110] * 4}), "load"), "replace")
    assert [(event.stands, event.description) for event in plant.events()] == [(True, "Wet feed")]


def test_an_event_that_the_data_show_cannot_be_removed(plant):
    assert plant.client.post(url("remove_event", plant.events()[0])).status_code == 409


def test_follow_up_cannot_precede_the_event(plant):
    response = plant.client.post(url("event", plant.events()[0]), WRITE_UP | {"inspected_on": "2024-12-31"})
    assert response.context["form"].errors == {"inspected_on": ["That is before the event began."]}
    assert "Wet feed" in response.text


def test_an_event_can_be_entered_in_the_facilitys_time_and_survives_judging(plant):
    plant.post(
        url("add_event", plant.unit), kind="deviation", start="2025-01-01T08:00", end="2025-01-01T09:30"
    )
    plant.limit("load", "200", since="2025-01-01")
    (event,) = plant.events("deviation")
    assert (event.start, event.hours) == (datetime(2025, 1, 1, 14, tzinfo=UTC), 1.5)


def test_downtime_takes_its_cause_from_the_flags(world):
    plant = Plant(world)
    log = {"PM": [6, 6, 6, None, 6, 6], "Status": ["ok", "cal", "ok", None, "ok", "ok"]}
    plant.load(csv(log), "pm_cpms", flag_1="Status")
    found = [(event.settled_cause, event.needs) for event in plant.events("downtime")]
    assert found == [("QA/QC calibration", []), ("", ["its cause"])]


def test_startups_are_logged_with_whether_the_controls_ran(world):
    plant = Plant(world)
    plant.load(csv({"Kiln": ["on", "shutdown", "off", "startup", "startup", "on"]}), "operating")
    (startup,), (shutdown,) = plant.events("startup"), plant.events("shutdown")
    assert (startup.hours, shutdown.hours, len(startup.needs)) == (2, 1, 1)
    plant.post(url("event", startup), controls_running="False")
    assert "HAP controls not running" in plant.client.get(url("events", plant.unit) + "?kind=startup").text


def test_a_surrogate_demands_a_test_only_from_ten_percent_over(world):
    plant = Plant(world)
    plant.limit("so2", "20")
    plant.load(csv({"SO2": [21] * 720 + [51] * 24}), "so2")  # 5% over, then (29 × 21 + 51) / 30 = 22
    (event,) = plant.events()
    assert (event.count, event.triggered_on) == (2, date(2025, 1, 31))


def exceeded(day, retested=None):
    first = datetime(2025, 1, 1, 12, tzinfo=UTC)
    done = None if retested is None else first.date() + timedelta(retested)
    unit = Unit(facility=Facility())
    return Event(unit=unit, parameter="pm_cpms", triggered_at=first + timedelta(day), retested_on=done)


def test_exceedances_before_the_repeat_test_add_no_test():
    events = [exceeded(0, retested=10), exceeded(8), exceeded(12), exceeded(42), exceeded(43)]
    assert [
        events.index(event) for event in retests.demanding_tests(events, get_rule("cement").parameters)
    ] == [0, 2, 4]
    counts = [
        retests.tests_in_twelve_months(events, get_rule("cement").parameters, day)
        for day in (date(2025, 12, 31), date(2026, 1, 1))
    ]
    assert counts == [3, 2]


def test_a_corrected_log_can_take_a_startup_back(world):
    plant = Plant(world)
    plant.load(csv({"Kiln": ["off", "startup", "on"]}), "operating")
    plant.settle(plant.load(csv({"Kiln": ["off", "on", "on"]}), "operating"), "replace")
    assert plant.events("startup") == []


def test_an_exceedance_after_the_repeat_test_that_is_named_demands_another(world):
    test = world.test("cement-worked-75-percent")
    for run in test.runs.all():
        run.sheets["sheet"]["date"] = "2025-01-11"
        run.save()
    events = [exceeded(0), exceeded(8), exceeded(12)]
    events[0].retest = test
    assert [
        event.triggered_on.day for event in retests.demanding_tests(events, get_rule("cement").parameters)
    ] == [1, 13]
