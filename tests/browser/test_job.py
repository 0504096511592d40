"""From an empty facility, counting what a person does. docs/benchmarks.md reports the counts."""

import re

from playwright.sync_api import expect

from stacktest.equipment.models import Item
from stacktest.formats.testfile import load_test
from stacktest.trips.models import Trip
from stacktest.trips.selectors import documents_of
from tests.cases import example
from tests.chromium import fill_sheet
from tests.protocols.drafts import in_days


class Manager:
    def __init__(self, page):
        self.page, self.clicks, self.entries, self.pastes = page, 0, [], 0

    def click(self, role, name):
        self.page.get_by_role(role, name=name).first.click()
        self.clicks += 1

    def enter(self, label, value):
        field = self.page.get_by_label(label).first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(str(value))
        self.entries.append((label, value))

    def fill(self, root, entries):
        fill_sheet(self.page, root, entries)
        fields = [(name, value) for name, value in entries.items() if not isinstance(value, list)]
        self.entries += fields
        self.pastes += len(entries) - len(fields)

    @property
    def counts(self):
        return f"{self.clicks} clicks, {len(self.entries)} entries, {self.pastes} pastes"

    @property
    def actions(self):
        return self.clicks + len(self.entries) + self.pastes


def plan_the_first(manager, given, start):
    manager.click("link", "Add an emission unit")
    manager.enter("Name", "Boiler 1")
    for name in ("capacity", "fuel", "description"):
        manager.enter(name.capitalize(), given["unit"][name])
    manager.click("button", "Add the unit")
    manager.click("link", "Plan a test")
    manager.enter("First day of testing", start)
    manager.click("button", "Lay out the runs")
    for method in ("3A", "7E", "10", "19"):
        if method != "3A":
            manager.click("link", "Add runs by another method")
        manager.enter("Method", method)
        manager.enter("Operating condition", "Full load")
        manager.click("button", "Add the runs")
    manager.click("link", "Repeat under another condition")
    manager.enter("Operating condition", "Low load")
    manager.click("button", "Add the runs")
    manager.click("link", re.compile("^Stack$"))
    manager.fill("sheet", {"diameter": "42"})
    manager.page.go_back()
    manager.clicks += 1
    manager.click("link", "Limits and inputs")
    manager.fill("limits", given["limits"])
    manager.click("link", re.compile("^Runs$"))


def test_three_like_units_are_set_up_in_one_job(world, visit):
    given, start = example("boiler-two-loads"), in_days(world, 45)
    Item.objects.create(organization=world.tester.organization, kind="cylinder", name="CC-1")
    manager = Manager(page := visit(world.tester, world.facility.get_absolute_url()))
    plan_the_first(manager, given, start)
    first = manager.actions

    manager.click("link", "Clone for other units")
    manager.enter("Names of the new units", "Boiler 2\nBoiler 3")
    manager.click("button", "Clone")
    expect(page.get_by_role("link", name="Open the test")).to_have_count(3)
    cloning = manager.actions - first
    manager.click("link", "Edit the crew and equipment")
    manager.enter("Crew", "Ana Ruiz, team leader")
    manager.click("checkbox", "CC-1")
    manager.click("button", "Save")
    for document_type in ("protocol", "notice"):
        manager.click("link", re.compile(f"^{document_type.capitalize()}$"))
        manager.click("link", f"Draft the {document_type}")
        manager.click("button", "Save")
        expect(page.locator(".listing .status", has_text="Draft")).to_have_count(3)

    trip, wanted = Trip.objects.get(), load_test(given)
    for test, name in zip(trip.tests, ("Boiler 1", "Boiler 2", "Boiler 3"), strict=True):
        data = test.data()
        assert (data.unit.name, data.limits, data.locations) == (name, wanted.limits, wanted.locations)
        assert {(run.method, run.condition, run.number) for run in data.runs} == {
            (run.method, run.condition, run.number) for run in wanted.runs
        }
        assert (data.tester.crew, data.tester.equipment) == (
            ("Ana Ruiz, team leader",),
            ("Gas cylinder CC-1",),
        )
    for document_type in ("protocol", "notice"):
        assert [each.planned_start for each in documents_of(trip, document_type)] == [start] * 3
    assert cloning == 3
    print(f"Three like units: {manager.counts}; the first unit took {first} actions")
