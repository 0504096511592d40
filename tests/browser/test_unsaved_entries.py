"""Entries that cannot simply be saved stay in front of their author."""

import json

import pytest
from playwright.sync_api import expect

from stacktest.documents.models import Document
from stacktest.runs.services import lay_out_rows, remove
from tests.cases import data_of, run
from tests.chromium import cell, paste, saved

READINGS = "sheet.readings"


@pytest.fixture
def runs(world):
    return list(world.test(data_of(run("5"), run("5", number=2))).runs.all())


def stored(each):
    each.refresh_from_db()
    return each.sheets.get("sheet", {})


def test_a_traverse_pasted_offline_lands_in_rows_laid_out_meanwhile(world, visit, runs):
    page = visit(world.tester, runs[0].get_absolute_url())
    page.context.set_offline(True)
    paste(page, f"{READINGS}.0.point", [["A1", "5", "100"], ["A2", "5", "103"], ["End", "", "106"]])
    lay_out_rows(runs[0], world.certifier, 2, 2, 1, "5")
    page.context.set_offline(False)
    saved(page)
    assert [row.get("meter") for row in stored(runs[0])["readings"]] == [
        "100",
        "103",
        "106",
        None,
        None,
        None,
    ]
    expect(cell(page, f"{READINGS}.3.point")).to_have_value("B1")
    expect(cell(page, f"{READINGS}.0.point")).to_be_focused()


def test_use_mine_follows_its_row_past_an_insertion(world, visit, runs):
    lay_out_rows(runs[0], world.tester, 1, 4, 1, "")
    page, colleague = (visit(user, runs[0].get_absolute_url()) for user in (world.tester, world.certifier))
    page.context.set_offline(True)
    cell(page, f"{READINGS}.3.vacuum").fill("4")
    cell(colleague, f"{READINGS}.3.vacuum").fill("9")
    saved(colleague)
    page.context.set_offline(False)
    expect(page.locator("#unsaved")).to_contain_text("(A4): Vacuum")
    page.keyboard.type(".5")  # typing on must not be added to the other's number
    expect(page.locator("#unsaved")).to_contain_text("you typed “4.5”")
    cell(page, f"{READINGS}.0.point").focus()
    page.locator(f'[data-table="{READINGS}"]').get_by_text("Insert row").click()
    expect(cell(page, f"{READINGS}.4.vacuum")).to_have_value("9")
    page.get_by_role("button", name="Use mine").click()
    saved(page)
    assert stored(runs[0])["readings"][3:5] == [{"point": "A3"}, {"point": "A4", "vacuum": "4.5"}]


def test_an_entry_for_a_deleted_row_can_become_a_new_one(world, visit, runs):
    lay_out_rows(runs[0], world.tester, 1, 2, 1, "")
    page = visit(world.tester, runs[0].get_absolute_url())
    page.context.set_offline(True)
    cell(page, f"{READINGS}.1.vacuum").fill("4")
    lay_out_rows(runs[0], world.certifier, 1, 1, 1, "")
    page.context.set_offline(False)
    page.get_by_role("button", name="Add as a new row").click()
    saved(page)
    assert stored(runs[0])["readings"][2:] == [{"point": "A2", "vacuum": "4"}]


def test_english_values_wait_when_the_sheet_has_become_metric(world, visit, runs):
    page, colleague = (visit(user, runs[0].get_absolute_url()) for user in (world.tester, world.certifier))
    page.context.set_offline(True)
    cell(page, "sheet.barometric").fill("29.5")
    paste(page, f"{READINGS}.0.point", [["A1", "5", "100"]])
    cell(colleague, "sheet.units").select_option("metric")
    saved(colleague)
    page.context.set_offline(False)
    expect(page.locator("#unsaved p", has_text="“English”, which is now “Metric”")).to_have_count(2)
    assert stored(runs[0]) == {"units": "metric", "readings": [{"point": "A1", "minutes": "5"}]}
    page.get_by_role("button", name="Use all of mine").click()
    saved(page)
    assert (stored(runs[0])["barometric"], stored(runs[0])["readings"][0]["meter"]) == ("29.5", "100")


def test_entries_for_a_frozen_test_show_everywhere_and_land_when_it_is_taken_back(world, visit, runs):
    page = visit(world.tester, runs[0].get_absolute_url())
    Document.objects.update(status="certifying")
    cell(page, "sheet.barometric").fill("29.5")
    expect(page.locator("#unsaved")).to_contain_text("cannot be changed")
    page.goto("/facilities/")
    page.get_by_role("link", name="See unsaved entries").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download them").click()
    assert '"Barometric pressure, in. Hg","29.5"' in download.value.path().read_text()
    Document.objects.update(status="draft")
    page.reload()
    expect(page.get_by_text("Nothing is waiting")).to_be_visible()
    assert stored(runs[0])["barometric"] == "29.5"


def test_entries_for_a_removed_run_can_be_entered_in_another(world, visit, runs):
    page = visit(world.tester, runs[0].get_absolute_url())
    page.context.set_offline(True)
    cell(page, "sheet.barometric").fill("29.5")
    paste(page, f"{READINGS}.0.point", [["A1", "", "100"], ["A2", "", "103"]])
    remove(runs[0], world.certifier)
    lay_out_rows(runs[1], world.certifier, 1, 2, 1, "")
    page.context.set_offline(False)
    expect(page.locator("#unsaved")).to_contain_text("has been removed")
    page.reload()
    expect(page.locator("#unsent-reminder")).to_contain_text("5 entries")
    page.goto(runs[1].get_absolute_url())
    page.get_by_role("button", name="Enter them on this sheet").click()
    saved(page)
    assert stored(runs[1])["barometric"] == "29.5"
    assert [row.get("meter") for row in stored(runs[1])["readings"]] == ["100", "103", None]
    expect(page.locator("#unsent-reminder")).to_be_hidden()


def test_what_a_page_of_the_first_release_left_unsent_is_saved(world, visit, runs):
    page, url = visit(world.tester), runs[0].get_absolute_url()
    entry = {"was": [""], "layout": 0, "goes_on": False}
    frozen = {"label": "Barometric pressure", "why": "It is submitted, so it cannot be changed."}
    left = {
        f"0:{READINGS}.1.meter": entry | {"path": f"{READINGS}.1.meter", "text": "103"},
        "0:sheet.barometric:held": entry | {"path": "sheet.barometric", "text": "29.5", "held": frozen},
    }
    for key, value in left.items():
        item = [f"stacktest:{world.tester.pk}:{url}:{key}", json.dumps(value)]
        page.evaluate("item => localStorage.setItem(...item)", item)
    page.goto(url)
    saved(page)
    expect(cell(page, f"{READINGS}.1.meter")).to_have_value("103")
    assert stored(runs[0]) == {"barometric": "29.5", "readings": [{}, {"meter": "103"}]}
    assert page.evaluate("localStorage.length") == 0
