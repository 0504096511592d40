"""The traverse grid, as a crew uses it."""

import pytest
from playwright.sync_api import expect

from stacktest.history.models import Change
from tests.cases import data_of, run
from tests.chromium import cell, paste, saved

HEAD = "sheet.readings.0.velocity_head"


@pytest.fixture
def empty_run(world):
    return world.test(data_of(run("5"))).runs.get()


@pytest.fixture
def furnace_run(world):
    return world.test().runs.first()


def readings(stored_run):
    stored_run.refresh_from_db()
    return stored_run.sheets["sheet"]["readings"]


def test_keys_move_as_in_a_spreadsheet(world, visit, empty_run):
    page = visit(world.tester, empty_run.get_absolute_url())
    cell(page, "sheet.readings.0.meter").click()
    for text, key in [("100.0", "Tab"), ("0.50", "Tab"), ("1.2", "Enter"), ("103.1", "Tab")]:
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.keyboard.type("0.55")
    expect(cell(page, "sheet.readings.1.velocity_head")).to_be_focused()
    for key, path in [
        ("ArrowUp", "0.velocity_head"),
        ("ArrowLeft", "0.meter"),
        ("ArrowDown", "1.meter"),
        ("ArrowRight", "1.velocity_head"),
        ("Shift+Enter", "0.velocity_head"),
    ]:
        page.keyboard.press(key)
        expect(cell(page, f"sheet.readings.{path}")).to_be_focused()
    saved(page)
    assert readings(empty_run) == [
        {"meter": "100.0", "velocity_head": "0.50", "orifice": "1.2"},
        {"meter": "103.1", "velocity_head": "0.55"},
    ]


def test_opacity_is_entered_with_quick_keys(world, visit):
    stored = world.test(data_of(run("9"))).runs.get()
    page = visit(world.tester, stored.get_absolute_url())
    cell(page, "sheet.readings.0.at_0").click()
    page.keyboard.type("010\n +-0")
    saved(page)
    assert readings(stored) == [
        {"minute": 0, "at_0": "0", "at_15": "10", "at_30": "10", "at_45": "15"},
        {"minute": 1, "at_0": "10", "at_15": "0"},
    ]


def test_a_pasted_block_lands_in_place_and_one_too_wide_is_refused(world, visit, empty_run):
    page = visit(world.tester, empty_run.get_absolute_url())
    paste(page, "sheet.readings.0.vacuum", [["1", "2"]])
    expect(page.locator("#cell-note")).to_contain_text("Nothing was pasted")
    paste(page, "sheet.readings.0.meter", [["1,000.5", "0.5"], ["1003", ""], ["1006", "0.7"]])
    saved(page)
    assert readings(empty_run) == [
        {"meter": "1000.5", "velocity_head": "0.5"},
        {"meter": "1003"},
        {"meter": "1006", "velocity_head": "0.7"},
    ]


def test_a_bad_cell_is_marked_and_keeps_its_text_after_a_reload(world, visit, furnace_run):
    page = visit(world.tester, furnace_run.get_absolute_url())
    cell(page, HEAD).fill("-0.18")
    saved(page)
    page.reload()
    expect(cell(page, HEAD)).to_have_value("-0.18")
    expect(cell(page, HEAD)).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".cell-message", has_text="Cannot be negative")).to_be_visible()


def test_results_follow_the_typing_and_open_down_to_the_reading(world, visit, furnace_run):
    page = visit(world.tester, furnace_run.get_absolute_url())
    rate = page.locator("#panel tr", has_text="Isokinetic rate").locator("a").first
    expect(rate).to_have_text("105.8")
    expect(page.locator("th.beside", has_text="Isokinetic")).to_be_visible()
    cell(page, "sheet.nozzle_diameter").fill("0.66")  # four times the area
    expect(rate).to_have_text("26.44")
    rate.click()
    expect(page.locator("#working")).to_contain_text("Method 5, Eq. 5-8")
    for title in ("Nozzle area", "Nozzle diameter"):
        page.locator("#working tr", has_text=title).locator("a").click()
        expect(page.locator("#working h2")).to_have_text(title)
    page.get_by_text("Go to this entry").click()
    expect(cell(page, "sheet.nozzle_diameter")).to_be_focused()


def test_two_people_in_one_cell_are_asked_and_in_two_cells_are_merged(world, visit, furnace_run):
    first, second = (visit(user, furnace_run.get_absolute_url()) for user in (world.tester, world.certifier))
    second.context.set_offline(True)
    cell(first, HEAD).fill("0.21")
    cell(first, "sheet.barometric").fill("28.80")
    saved(first)
    cell(second, HEAD).fill("0.22")
    cell(second, "sheet.readings.1.orifice").fill("1.5")
    second.context.set_offline(False)
    expect(second.locator("#unsaved")).to_contain_text("you typed “0.22”. Someone else has entered “0.21”")
    expect(cell(second, "sheet.barometric")).to_have_value("28.80")
    assert (readings(furnace_run)[0]["velocity_head"], readings(furnace_run)[1]["orifice"]) == ("0.21", "1.5")
    second.get_by_role("button", name="Use mine").click()
    saved(second)
    assert readings(furnace_run)[0]["velocity_head"] == "0.22"


def test_entries_made_offline_outlive_the_tab_and_find_their_moved_row(world, visit, furnace_run):
    url = furnace_run.get_absolute_url()
    page, colleague = visit(world.tester, url), visit(world.certifier, url)
    page.context.set_offline(True)
    cell(page, "sheet.readings.2.velocity_head").fill("0.33")
    expect(page.locator("#save-state")).to_contain_text("Offline; 1 entry is kept on this device")
    context = page.context
    page.close()
    cell(colleague, HEAD).focus()
    colleague.locator('[data-table="sheet.readings"]').get_by_text("Insert row").click()
    expect(cell(colleague, HEAD)).to_have_value("")
    context.set_offline(False)
    page = context.new_page()
    page.goto(url)
    saved(page)
    expect(cell(page, "sheet.readings.3.velocity_head")).to_have_value("0.33")
    assert [row.get("velocity_head") for row in readings(furnace_run)[:4]] == [None, "0.18", "0.18", "0.33"]


def test_what_is_typed_before_the_script_arrives_is_saved(world, visit, empty_run):
    page, held = visit(world.tester), []
    page.route("**/editor.js", lambda route: held.append(route))
    page.goto(empty_run.get_absolute_url(), wait_until="commit")
    cell(page, "sheet.barometric").fill("29.1")
    held[0].continue_()
    saved(page)
    empty_run.refresh_from_db()
    assert (empty_run.sheets["sheet"]["barometric"], empty_run.version) == ("29.1", 1)


def test_slow_typing_in_one_cell_is_one_change_in_the_history(world, visit, empty_run):
    page = visit(world.tester, empty_run.get_absolute_url())
    cell(page, "sheet.barometric").click()
    for part in ("29", ".", "40"):
        page.keyboard.type(part)
        saved(page)
    expect(cell(page, "sheet.barometric")).to_have_value("29.40")
    assert list(Change.objects.filter(what="Barometric pressure").values_list("old", "new")) == [
        ("", "29.40")
    ]


def test_a_tablet_keeps_the_isokinetic_rate_in_view_and_leads_to_each_section(world, visit, furnace_run):
    page = visit(world.tester, furnace_run.get_absolute_url(), size=(820, 1180))
    page.get_by_label("Go to a section").select_option("Notes")
    expect(cell(page, "sheet.notes")).to_be_in_viewport()
    expect(page.locator("#headline")).to_be_in_viewport()
    before = page.locator("#headline").inner_text()
    assert before.startswith("Isokinetic rate")
    cell(page, "sheet.nozzle_diameter").fill("0.5")
    expect(page.locator("#headline")).not_to_have_text(before)


def test_a_run_stops_offering_its_removal_once_it_has_an_entry(world, visit, empty_run):
    page = visit(world.tester, empty_run.get_absolute_url())
    offer = page.get_by_role("button", name="Remove this empty run")
    expect(offer).to_be_visible()
    cell(page, "sheet.barometric").fill("29.5")
    expect(offer).to_be_hidden()


def test_on_a_laptop_the_focused_cell_and_its_points_name_stay_in_view(world, visit, furnace_run):
    page = visit(world.tester, furnace_run.get_absolute_url(), size=(1280, 800))
    is_on_top = """cell => {
        const { left, right, top } = cell.getBoundingClientRect();
        return [left + 2, right - 2].every(x => document.elementFromPoint(x, top + 5) === cell);
    }"""
    name = cell(page, "sheet.readings.2.point")
    name.click()
    steps = page.locator('[name^="sheet.readings.2."]').count() - 1
    for key in ["Tab"] * steps + ["Shift+Tab"] * steps:
        page.keyboard.press(key)
        assert page.locator(":focus").evaluate(is_on_top) and name.evaluate(is_on_top)
