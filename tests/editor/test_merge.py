"""Entries made on a page that had not seen what someone else did meanwhile."""

import json

import pytest

from stacktest.editor.services import editing
from stacktest.runs.models import Run
from stacktest.runs.services import lay_out_rows
from tests.cases import data_of, run
from tests.world import Sheet, signed_in

READINGS, METALS = "sheet.readings", "sheet.metals"


@pytest.fixture
def stored(world):
    return world.test(data_of(run("29"))).runs.get()


@pytest.fixture
def open_page(world, stored):
    return lambda: Sheet(signed_in(world.tester), stored.get_absolute_url())


def sheet():
    return Run.objects.get().sheets.get("sheet", {})


def rows_typed(page, table, rows):
    return [
        page.edit(f"{table}.{index}.{column}", text)
        for index, row in enumerate(rows)
        for column, text in row.items()
    ]


def conflicts(answer):
    return [each["conflict"] for each in answer["saved"] if "conflict" in each]


@pytest.mark.parametrize("names", [["A1", "A2", "End"], ["a-1", "a-2", "end"], ["", "", ""]])
def test_a_traverse_pasted_offline_lands_in_the_rows_laid_out_meanwhile(world, stored, open_page, names):
    page = open_page()
    edits = rows_typed(page, READINGS, [{"point": name, "meter": f"10{at}"} for at, name in enumerate(names)])
    lay_out_rows(stored, world.certifier, 1, 2, 1, "5")
    assert conflicts(page.send(edit for edit in edits if edit["text"])) == []
    assert sheet()["readings"] == [
        {"point": "A1", "minutes": "5", "meter": "100"},
        {"point": "A2", "minutes": "5", "meter": "101"},
        {"point": "End", "meter": "102"},
    ]


def test_one_port_typed_offline_finds_its_own_points(world, stored, open_page):
    page = open_page()
    edits = rows_typed(page, READINGS, [{"point": "B1", "meter": "7"}, {"point": "End", "meter": "8"}])
    lay_out_rows(stored, world.certifier, 2, 1, 1, "")
    page.send(edits)
    assert [row.get("meter") for row in sheet()["readings"]] == [None, None, "7", "8"]


@pytest.mark.parametrize(
    ("second", "added"),
    [
        ({"pollutant": "Cadmium", "back": "2"}, [{"pollutant": "Cadmium", "back": "2"}]),
        ({"back": "2"}, [{"back": "2"}]),
        ({"pollutant": "Pb", "front": "3"}, [{"pollutant": "Lead", "front": "3"}]),
    ],
)
def test_two_first_rows_stay_apart(open_page, second, added):
    first, offline = open_page(), open_page()
    first.send(rows_typed(first, METALS, [{"pollutant": "Lead", "front": "1"}]))
    edits = rows_typed(offline, METALS, [second])
    for _ in range(2):  # the first answer is lost
        assert conflicts(offline.send(edits)) == []
        assert sheet()["metals"] == [{"pollutant": "Lead", "front": "1"}, *added]


def test_two_halves_of_one_metal_make_one_row(open_page):
    first, offline = open_page(), open_page()
    first.send(rows_typed(first, METALS, [{"pollutant": "Lead", "front": "1"}]))
    offline.send(rows_typed(offline, METALS, [{"pollutant": "Pb", "back": "2"}]))
    assert sheet()["metals"] == [{"pollutant": "Lead", "front": "1", "back": "2"}]


def test_an_entry_is_held_when_its_row_has_become_another_metals(open_page):
    first = open_page()
    first.type(f"{METALS}.0.pollutant", "Lead")
    offline = open_page()
    first.type(f"{METALS}.0.pollutant", "Zinc", was="Lead")
    [held] = conflicts(offline.type(f"{METALS}.0.back", "2", given={f"{METALS}.0.pollutant": "Lead"}))
    assert "“Lead”, which is now “Zinc”" in held["why"]
    assert sheet()["metals"] == [{"pollutant": "Zinc"}]


def test_an_english_value_is_held_once_the_sheet_is_metric(open_page):
    first, offline = open_page(), open_page()
    first.type("sheet.units", "metric", was="english")
    english = offline.edit("sheet.barometric", "29.5", given={"sheet.units": "english"})
    [held] = conflicts(offline.send([english, offline.edit("sheet.meter_box", "M-4")]))
    assert "“English”, which is now “Metric”" in held["why"]
    assert sheet() == {"units": "metric", "meter_box": "M-4"}


def test_a_late_switch_to_metric_does_not_relabel_an_unseen_english_value(open_page):
    first, offline = open_page(), open_page()
    first.type("sheet.barometric", "29.5")
    edits = [
        offline.edit("sheet.nozzle_diameter", "6.4", given={"sheet.units": "metric"}),
        offline.edit("sheet.units", "metric", was="english", given={}),
    ]
    assert len(conflicts(offline.send(edits))) == 2
    assert sheet() == {"barometric": "29.5"}


def test_an_entry_finds_its_row_in_a_table_that_was_imported_again(world, stored, open_page):
    with editing(stored, world.tester) as sheets:
        sheets.replace_table(METALS, [{"pollutant": "Lead"}, {"pollutant": "Zinc"}], "imported")
    offline = open_page()
    with editing(stored, world.tester) as sheets:
        sheets.replace_table(METALS, [{"pollutant": "Nickel"}, {"pollutant": "Pb", "front": "1"}], "imported")
    [held] = conflicts(offline.send(rows_typed(offline, METALS, [{"back": "2"}, {"back": "3"}])))
    assert held["row_gone"]
    assert sheet()["metals"] == [{"pollutant": "Nickel"}, {"pollutant": "Lead", "front": "1", "back": "2"}]


def test_entries_left_by_the_first_release_follow_its_moves_and_later_ones(open_page):
    rows = [{}, {"point": "A1"}, {"point": "A2"}]
    Run.objects.update(sheets={"sheet": {"readings": rows}}, moves=[[READINGS, 0, 1]])
    page = open_page()
    page.act("delete", READINGS, 0)
    old = [{"path": f"{READINGS}.{row}.meter", "text": str(row), "was": [""], "layout": 0} for row in (2, 1)]
    assert conflicts(page.send(old)) == []
    assert sheet()["readings"] == [{"point": "A1"}, {"point": "A2", "meter": "1"}, {"meter": "2"}]


def test_a_page_of_the_first_release_is_told_to_reload(open_page):
    page = open_page()
    edit = {"path": "sheet.barometric", "text": "29", "was": [""], "layout": 0}
    message = json.dumps({"version": 0, "shape": "", "layout": 0, "edits": [edit]})
    assert "Reload" in page.client.post(page.url, message, "application/json").json()["refusal"]


def test_an_entry_left_by_the_first_release_is_not_assumed_to_be_metric(open_page):
    page = open_page()
    page.type("sheet.units", "metric", was="english")
    [held] = conflicts(page.send([{"path": "sheet.barometric", "text": "29.5", "was": [""], "layout": 0}]))
    assert "The sheet is metric" in held["why"]
