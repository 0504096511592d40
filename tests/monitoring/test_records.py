"""A miss in the records typed on a unit shows at once, and reaches its report."""

from django.urls import reverse

from stacktest.editor.services import editing
from stacktest.review import services
from tests.monitoring.plants import Plant, tables, url
from tests.world import signed_in


def enter(plant, user, table, **cells):
    with editing(plant.unit, user) as sheets:
        sheets.replace_table(f"records.{table}", [cells], "entered")


def shown_everywhere(plant, words):
    pages = ("/", plant.unit.get_absolute_url(), url("unit", plant.unit))
    return [words in plant.client.get(address).text for address in pages]


def test_sludge_over_its_strictest_limit_shows_when_it_is_entered(world):
    plant, title = Plant(world, "sludge"), "Lead in the sludge, March 2025"
    plant.limit("sludge_lead", "2810")
    plant.limit("sludge_lead", "9500", "2024-06-01", "State rule")
    enter(plant, world.certifier, "analyses", date="3/14/2025", lead="9000")
    assert shown_everywhere(plant, title) == [True] * 3
    assert "over the limit" in plant.client.get(reverse("facilities:profile", args=[plant.unit.pk])).text
    assert title not in signed_in(world.other_certifier).get("/").text
    (event,) = plant.events()
    assert (event.worst, event.limit) == (9000, 2810)

    plant.post(event.get_absolute_url(), description="An industrial discharge", action="Sampled again")
    enter(plant, world.certifier, "analyses", date="2025-03-14", lead="900")
    assert shown_everywhere(plant, title) == [False] * 3
    assert [(each.stands, each.description) for each in plant.events()] == [
        (False, "An industrial discharge")
    ]


def test_a_limit_entered_later_judges_the_analyses_already_there(world):
    plant = Plant(world, "sludge")
    enter(plant, world.certifier, "analyses", date="2025-03-14", lead="9000")
    assert "Not judged" in plant.client.get(plant.unit.get_absolute_url()).text
    plant.limit("sludge_lead", "2810")
    assert len(plant.events()) == 1
    plant.post(url("remove_limit", plant.unit.typed_limits.get()))
    assert plant.events() == []


def test_a_carbon_shortfall_is_called_one_and_reaches_the_report(world):
    plant = Plant(world, "combustor", carbon_injection=True)
    enter(plant, world.certifier, "carbon_use", year="2025", quarter="1", feed="10", hours="2000")
    enter(plant, world.certifier, "carbon_deliveries", date="2025-02-01", amount="15000")
    assert shown_everywhere(plant, "Carbon delivered, 2025 Q1: shortfall") == [True] * 3
    assert "Exceeds" not in plant.client.get(reverse("facilities:profile", args=[plant.unit.pk])).text
    written = {"description": "A truck was late", "action": "Changed supplier", "result": "On time since"}
    plant.post(plant.events()[0].get_absolute_url(), **written)
    report = plant.report("2025-01-01", "2025-06-30")
    content = report.freeze()
    assert (content["outcome"], "Less carbon" in content["headline"]) == ("exceeds", True)
    assert tables(content)["Carbon"][0][2:6] == [15000, 20000, "lb", "Shortfall"]
    assert tables(content)["Causes and actions"][0][-1] == "Changed supplier\nResult: On time since"
    assert any("2025 Q2 is not recorded" in gap.text for gap in report.gaps())


def test_a_miss_found_after_its_report_was_sent_marks_that_report_and_stays_at_home(world):
    plant = Plant(world, "sludge")
    enter(plant, world.certifier, "analyses", date="2025-03-14", lead="9000")
    report = plant.report("2025-01-01", "2025-12-31")

    def send():
        frozen = services.hand_over(report, world.certifier)
        services.certify(frozen, world.certifier, frozen.record_id)

    send()
    plant.limit("sludge_lead", "2810")
    plant.post(plant.events()[0].get_absolute_url(), description="A discharge", action="Sampled again")
    assert "needs correcting" in plant.client.get(report.get_absolute_url()).text
    assert "Lead in the sludge, March" in plant.client.get("/").text
    services.reopen(report, world.certifier, "The permit's limit was left out")
    send()
    assert "Lead in the sludge, March" not in plant.client.get("/").text


def test_a_period_reported_twice_draws_a_warning(world):
    plant = Plant(world, "coating")
    first = plant.report("2025-01-01", "2025-06-30")
    assert not plant.report("2025-07-01", "2025-12-31").overlaps()
    again = plant.report("2025-06-01", "2025-06-30")
    assert "Another report, which is in preparation" in plant.client.get(again.get_absolute_url()).text
    assert any("Another report" in gap.text for gap in first.gaps())


def test_an_entered_events_times_can_be_edited(world):
    plant = Plant(world, "coating")
    plant.post(
        url("add_event", plant.unit), kind="deviation", start="2025-03-01T08:00", end="2025-03-01T09:00"
    )
    (event,) = plant.events("deviation")
    assert 'value="2025-03-01T08:00"' in plant.client.get(url("event_times", event)).text
    plant.post(url("event_times", event), kind="deviation", start="2025-03-01T08:00", end="2025-03-01T10:30")
    assert plant.events("deviation")[0].hours == 2.5
