"""A day of five gases, and an audit, each from an empty test. docs/benchmarks.md reports the counts."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from stacktest.demo.analyzer_logs import HEADINGS, as_csv, logger_file, monitor_file, picks
from stacktest.demo.equipment import load_equipment
from stacktest.runs.models import Test


class Person:
    """Each click, choice, typed field and chosen file is one action."""

    def __init__(self, page):
        self.page, self.actions, self.uploads = page, 0, 0

    def press(self, name):
        self.actions += 1
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=name).click()

    def enter(self, label, text):
        self.actions += 1
        self.page.get_by_label(label).fill(text)

    def choose(self, label, text):
        self.actions += 1
        self.page.get_by_label(label).select_option(label=text)

    def upload(self, noun, table):
        self.actions, self.uploads = self.actions + 1, self.uploads + 1
        file = {"name": f"{noun}.csv", "mimeType": "text/csv", "buffer": as_csv(table)}
        self.page.get_by_label(f"The {noun}").set_input_files(file)
        self.press(f"Upload the {noun}")

    def begin(self, log, gases):
        self.press("Add an analyzer day")
        self.upload("logger file", log)
        self.press("Save the columns")
        for name, cylinder in picks(gases).items():
            self.actions += 1
            self.page.locator(f'[name="{name}"]').select_option(cylinder)
        self.until_picked = self.actions

    def record_checks(self, symbols, minutes):
        for symbol in symbols:
            self.enter(re.compile(f"^{symbol}: System response time"), "40")
            if symbol != "THC":
                self.enter(re.compile(f"^{symbol}: Interference"), "0.8")
        self.enter("Points sampled", "12")
        self.enter("Length of a run", minutes)
        self.choose("Purged for twice", "Yes")
        self.choose("Fuel", "Natural gas")


@pytest.fixture
def empty_test(world):
    load_equipment(world.tester)
    unit = world.facility.units.create(name="Boiler", rule_key="permit")
    by = {"organization": world.tester.organization, "created_by": world.tester}
    return Test.objects.create(unit=unit, title="Gases", **by)


def test_five_gases_and_three_runs_take_one_upload_and_no_typed_response(world, visit, empty_test):
    tester = Person(page := visit(world.tester, empty_test.get_absolute_url()))
    tester.begin(logger_file(world.facility.today() - timedelta(1), list(HEADINGS), 3, 60), list(HEADINGS))
    tester.record_checks(["O₂", "CO₂", "NOx", "CO", "THC"], "60")
    tester.enter("THC: Span", "100")
    tester.enter("THC: Sampling system", "275")
    tester.enter("THC: Detector", "320")
    tester.press("Save the analyzers")
    expect(page.locator("#findings")).to_have_count(0)
    assert not empty_test.runs.exists()  # a proposal is no entry
    tester.press("Confirm and fill the sheets")
    expect(page.get_by_text("This day fills 15 sheets")).to_be_visible()
    assert not [check.title for check in empty_test.evaluated()[1].findings if check.scope.run]
    assert (tester.uploads, tester.until_picked, tester.actions - tester.until_picked) == (1, 21, 18)

    # A run is dragged by its end, and its sheets follow once that is confirmed.
    edge = page.locator('.plot > .band [data-edge="end"]').first
    edge.scroll_into_view_if_needed()
    box, before = edge.bounding_box(), page.get_by_label("Run 1: end").input_value()
    page.mouse.move(box["x"] + 3, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] - 40, box["y"] + 8)
    page.mouse.up()
    assert (after := page.get_by_label("Run 1: end").input_value()) < before
    tester.press("Confirm and fill the sheets")
    run = empty_test.runs.get(method="7E", number=1)
    assert f"{run.sheet_in_effect().end:%H:%M}" == after
    assert (
        len(run.sheet("sheet").logged)
        == (run.window.times.period[1] - run.window.times.period[0]).seconds / 60
    )

    page.goto(run.get_absolute_url())
    page.get_by_text("Filled from the analyzer day").click()
    page.get_by_role("listitem").filter(has_text="Upscale gas, after").get_by_role("link").click()
    expect(page.get_by_text(f"which average {run.sheet('sheet').upscale_after}")).to_be_visible()


def test_a_nine_run_audit_of_three_parameters_takes_two_uploads(world, visit, empty_test):
    tester, day = Person(page := visit(world.tester, empty_test.get_absolute_url())), world.facility.today()
    tester.begin(logger_file(day, ["o2", "nox"], 9, 21), ["o2", "nox"])
    tester.record_checks(["O₂", "NOx"], "21")
    tester.press("Save the analyzers")
    tester.press("Confirm and fill the sheets")
    tester.upload("monitor export", monitor_file(day, ahead=-60))
    tester.enter("clock is ahead", "-60")
    tester.enter("Load (%", "92")
    tester.press("Pair with the runs")
    expect(page.locator(".day-audits .status.good")).to_have_count(3)
    assert (tester.uploads, tester.actions) == (2, 26)

    page.get_by_role("button", name="Reject run 4").first.click()
    expect(page.get_by_text("4 (rejected)")).to_be_visible()
    expect(page.locator(".day-audits .status.good")).to_have_count(2)  # eight runs are too few
