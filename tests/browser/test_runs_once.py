"""From an empty test, with each fact entered once. docs/benchmarks.md reports the counts."""

import re
from collections import Counter

from playwright.sync_api import expect

from stacktest.calc.methods import get_method
from stacktest.facilities.models import Unit
from stacktest.runs.inheritance import WindowSheet
from stacktest.runs.models import Test
from tests.cases import evaluated, example
from tests.chromium import fill_sheet, saved

SHARED = set(WindowSheet.specs()) - {"units"}
ONCE_A_SERIES = {"post_meter_factor"}  # a QA record, which any run of that meter may hold


class Crew:
    """Enters sheets given as in a test file, typing only what the page does not already supply."""

    def __init__(self, page):
        self.page, self.clicks, self.typed, self.pastes = page, 0, [], 0

    def click(self, role, name):
        self.page.get_by_role(role, name=name).first.click()
        self.clicks += 1

    def fill(self, root, entries, home):
        fields = {name: value for name, value in entries.items() if not isinstance(value, list)}
        self.typed += [(home(name), name, str(value)) for name, value in fields.items()]
        self.pastes += len(entries) - len(fields)
        fill_sheet(self.page, root, entries)

    def enter_runs(self, test, runs):
        for key in dict.fromkeys((run["condition"], run["number"]) for run in runs):
            sheets = [run for run in runs if (run["condition"], run["number"]) == key]
            stored = test.runs.filter(condition=key[0], number=key[1])
            self.page.locator(f'.matrix a[href="{stored[0].window_url}"]').click()
            self.clicks += 1
            self._enter_window(stored[0], sheets, key)
            for run in sheets:
                self.click("link", re.compile(f"^{get_method(run['method']).title}[ ,]"))
                self._enter_sheet(stored.get(method=run["method"]), run["sheet"], key)
                self.click("link", "All runs" if run is sheets[-1] else "Times and process data")

    def _enter_window(self, stored, sheets, key):
        saved(self.page)
        longest = max((run["sheet"] for run in sheets), key=lambda sheet: sheet["end"])
        process = {name: value for run in sheets for name, value in run["process"].items()}
        if key[1] > 1:
            self.click("button", "Copy the day")
            saved(self.page)
        times = {name: longest[name] for name in SHARED if name in longest}
        window = stored.window
        self.fill("sheet", _new(times, window.sheet("sheet")), lambda name: key[0] if name == "date" else key)
        self.fill("process", _new(process, window.sheet("process")), lambda name: key)

    def _enter_sheet(self, stored, entries, key):
        saved(self.page)
        if self.page.get_by_role("button", name="Copy the set-up").count():
            self.click("button", "Copy the set-up")
            saved(self.page)
            entries = {name: value for name, value in entries.items() if name not in ONCE_A_SERIES}
        stored.refresh_from_db()
        sheet = stored.sheet_in_effect()
        set_up = {*sheet.carried_over, *ONCE_A_SERIES}
        self.fill(
            "sheet",
            _new(entries, sheet),
            lambda name: (
                stored.method
                if name in set_up
                else key
                if name in {*SHARED, "oxygen", "carbon_dioxide"}
                else stored.key
            ),
        )

    @property
    def repeats(self):
        return [fact for fact, count in Counter(self.typed).items() if count > 1]


def _new(entries, sheet):
    given = type(sheet).model_validate(entries)
    return {name: value for name, value in entries.items() if getattr(given, name) != getattr(sheet, name)}


def results(evaluation):
    return [(each.title, each.status, each.result.settled) for each in evaluation.verdicts], [
        (each.parameter, each.standing, each.figure.settled) for each in evaluation.operating_limits
    ]


def cement_job():
    """The kiln example's two trains in six runs. The gas composition is typed on the longer train."""
    given = example("cement-kiln") | {"requirements": ["pm", "dioxins"]}
    oxygen = {
        (run["condition"], run["number"]): run["sheet"]["average"]
        for run in given["runs"]
        if run["method"] == "3A"
    }
    runs = [run for run in given.pop("runs") if run["method"] in ("5", "23")]
    for run in runs:
        run["sheet"] |= {"oxygen": oxygen[run["condition"], run["number"]]}
    return given, runs


def test_the_six_run_cement_job_has_no_fact_entered_twice(world, visit):
    given, runs = cement_job()
    expected = results(evaluated(*runs, **given))
    for run in (run for run in runs if run["method"] == "5"):
        del run["sheet"]["oxygen"], run["sheet"]["carbon_dioxide"]
    unit = Unit.objects.create(
        facility=world.facility, name="Kiln", rule_key="cement", sheets={"profile": given["profile"]}
    )
    unit.locations.create(name="Kiln stack", sheets={"sheet": given["locations"][0]["sheet"]})
    crew = Crew(page := visit(world.tester, unit.get_absolute_url()))
    crew.click("link", "Plan a test")
    for box in page.locator('[name^="covers_"]').all():
        box.set_checked(box.get_attribute("name").removeprefix("covers_") in given["requirements"])
    crew.click("button", "Lay out the runs")
    expect(page.locator(".matrix")).to_have_count(2)
    test = Test.objects.get()
    crew.enter_runs(test, runs)
    crew.click("link", "Limits and inputs")
    asked = test.data().asked_inputs
    crew.fill(
        "inputs",
        _new({name: value for name, value in given["inputs"].items() if name in asked}, test.sheet("inputs")),
        lambda name: "test",
    )

    assert crew.repeats == []
    assert results(Test.objects.get().evaluated()[1]) == expected
    print(f"Cement: {crew.clicks} clicks, {len(crew.typed)} entries, {crew.pastes} pastes")


def test_a_boiler_is_tested_at_two_loads_against_four_kinds_of_limit(world, visit):
    given = example("boiler-two-loads")
    runs = sorted(given.pop("runs"), key=lambda run: (run["condition"], run["number"]))
    unit = Unit.objects.create(facility=world.facility, name="Boiler 2", rule_key="permit")
    unit.locations.create(name="Stack", sheets={"sheet": given["locations"][0]["sheet"]})
    crew = Crew(page := visit(world.tester, unit.get_absolute_url()))
    crew.click("link", "Plan a test")
    page.locator("main form button").last.click()
    for method in ("3A", "7E", "10", "19"):
        if method != "3A":
            crew.click("link", "Add runs by another method")
        page.get_by_label("Method").select_option(method)
        page.get_by_label("Operating condition").fill("Full load")
        crew.click("button", "Add the runs")
    crew.click("link", "Repeat under another condition")
    page.get_by_label("Operating condition").fill("Low load")
    crew.click("button", "Add the runs")
    expect(page.locator(".matrix")).to_have_count(2)

    crew.enter_runs(Test.objects.get(), runs)
    crew.click("link", "Limits and inputs")
    crew.fill("limits", given["limits"], lambda name: "test")
    crew.click("link", re.compile("^Runs$"))

    expect(page.locator(".brief .status", has_text="Complies")).to_have_count(5)
    assert results(Test.objects.get().evaluated()[1]) == results(evaluated(*runs, **given))
    print(f"Boiler: {crew.clicks} clicks, {len(crew.typed)} entries, {crew.pastes} pastes")
