"""Saving cells: what is stored, what is refused, and what happens when two people meet."""

import threading

import pytest
from django.db import connection

from stacktest.documents.models import Document
from stacktest.editor.services import editing
from stacktest.errors import Refusal
from stacktest.history.models import Change
from stacktest.runs.models import Run
from tests.cases import TRAIN, data_of, run
from tests.world import Sheet, make_world, signed_in

TABLE = "sheet.readings"
HEAD = f"{TABLE}.0.velocity_head"
LIMIT = {"pollutant": "Filterable PM", "value": "20", "unit": "mg/dscm", "oxygen": "7"}
CATCH = [{"pollutant": "Filterable PM", "mass": "10", "unit": "mg"}]


@pytest.fixture
def stored(world):
    return world.test(data_of(run("5", **TRAIN, masses=CATCH), limits={"rows": [LIMIT]})).runs.get()


@pytest.fixture
def page(world, stored):
    return Sheet(signed_in(world.tester), stored.get_absolute_url())


@pytest.fixture
def second_page(world, stored):
    return Sheet(signed_in(world.certifier), stored.get_absolute_url())


def entries(stored):
    return Run.objects.get(pk=stored.pk).sheets["sheet"]


def test_an_entry_keeps_its_digits_and_is_recorded(world, page, stored):
    assert page.type("sheet.barometric", " 29.50 ", was="29.42")["saved"][0]["text"] == "29.50"
    assert entries(stored)["barometric"] == "29.50"
    change = Change.objects.latest("id")
    assert (change.user, change.what, change.old, change.new) == (
        world.tester,
        "Barometric pressure",
        "29.42",
        "29.50",
    )


@pytest.mark.parametrize(
    ("path", "was", "text", "message"),
    [
        (HEAD, "0.765625", "-0.1", "Cannot be negative"),
        (HEAD, "0.765625", "0,7", "Use a point for decimals"),
        (HEAD, "0.765625", "1e999", "too large"),
        (HEAD, "0.765625", "NaN", "Enter a number"),
        ("sheet.oxygen", "7.2", "21", "O₂"),
        ("sheet.volume", "", "0", "more than 0"),
        (f"{TABLE}.1.meter", "173", "100", "more than zero"),
        (f"{TABLE}.1.meter", "173", "99", "cannot run backward"),
        ("sheet.pitot_leak_passed", "yes", "maybe", "yes or no"),
        ("sheet.date", "2025-06-10", "June 10", "YYYY-MM-DD"),
    ],
)
def test_impossible_input_is_marked_on_its_cell_and_kept(world, page, stored, path, was, text, message):
    answer = page.type(path, text, was)
    assert answer["saved"][0]["text"] == text
    assert answer["marks"][path]["status"] == "error"
    assert message in answer["marks"][path]["message"]
    assert f'"{text}"' in signed_in(world.tester).get(stored.get_absolute_url()).text
    assert any(gap.blocking and gap.url.endswith(path) for gap in Run.objects.get().test.gaps())


def test_an_unreadable_entry_does_not_leave_the_old_value_in_the_results(page, stored):
    page.type("sheet.barometric", "29.4x", was="29.42")
    assert "barometric" not in entries(stored)
    marks = page.type("sheet.barometric", "29.4", was="29.4x")["marks"]
    assert marks == {}


def test_typed_markup_stays_text(world, page, stored):
    attack = '"><script>alert(1)</script>'
    page.type(f"{TABLE}.0.point", attack, was="A1")
    assert "<script>" not in page.type("sheet.masses.0.pollutant", attack, was="Filterable PM")["panel"]
    client = signed_in(world.tester)
    for url in (stored.get_absolute_url(), *(tab.url for tab in stored.test.tabs())):
        assert "<script>alert" not in client.get(url).text


def test_an_unseen_entry_is_not_overwritten(page, second_page, stored):
    page.type(HEAD, "0.5", was="0.765625")
    answer = second_page.type(HEAD, "0.6", was="0.765625")
    assert answer["saved"][0]["conflict"]["theirs"] == "0.5"
    assert answer["texts"][HEAD] == entries(stored)["readings"][0]["velocity_head"] == "0.5"


def test_sending_an_entry_twice_is_no_conflict(page):
    page.type(HEAD, "0.5", was="0.765625")
    assert page.type(HEAD, "0.5", was="0.765625")["saved"][0]["text"] == "0.5"
    assert Change.objects.filter(new="0.5").count() == 1


def test_an_entry_follows_its_row_past_an_insertion(page, second_page, stored):
    page.act("insert", TABLE, 0)
    second_page.type(f"{TABLE}.0.vacuum", "3")
    assert [row.get("vacuum") for row in entries(stored)["readings"]] == [None, "3", None]


def test_an_entry_for_a_deleted_row_goes_nowhere_and_the_row_stays_in_the_history(page, second_page, stored):
    page.act("delete", TABLE, 0)
    assert second_page.type(f"{TABLE}.0.vacuum", "3")["saved"][0]["conflict"]["row_gone"]
    assert entries(stored)["readings"] == [{"point": "End", "meter": "173"}]
    assert "Velocity head 0.765625" in Change.objects.latest("id").old


def test_a_row_is_not_deleted_over_an_unseen_entry(page, second_page, stored):
    page.type(f"{TABLE}.0.vacuum", "3")
    assert "has just changed" in second_page.act("delete", TABLE, 0, vacuum="")["action_refusal"]
    assert len(entries(stored)["readings"]) == 2


def test_an_unreadable_entry_moves_with_its_row(page):
    page.type(f"{TABLE}.1.vacuum", "x")
    assert f"{TABLE}.2.vacuum" in page.act("insert", TABLE, 0)["marks"]


@pytest.mark.parametrize(
    "path", ["sheet.nothing", "other.date", TABLE, f"{TABLE}.2000.meter", "sheet.date.0.x"]
)
def test_a_cell_that_does_not_exist_is_refused(page, path):
    bad, good = page.send([page.edit(path, "1"), page.edit("sheet.notes", "Windy")])["saved"]
    assert bad["conflict"]["why"] and good["text"] == "Windy"


def test_metric_entry_draws_the_sheet_afresh_with_its_units(page):
    assert "mm Hg" in page.type("sheet.units", "metric", was="english")["form"]


def test_a_submitted_test_takes_no_entry(page, stored):
    Document.objects.update(status="submitted")
    assert "cannot be changed" in page.type(HEAD, "0.5", was="0.765625")["refusal"]
    assert entries(stored)["readings"][0]["velocity_head"] == "0.765625"


def test_a_table_is_replaced_whole_or_not_at_all(world, stored):
    with pytest.raises(Refusal, match="row 2: Velocity head"), editing(stored, world.tester) as sheets:
        sheets.replace_table(TABLE, [{"velocity_head": "1"}, {"velocity_head": "-1"}], "imported")
    assert entries(stored)["readings"][0]["point"] == "A1"


@pytest.mark.django_db(transaction=True)
def test_people_typing_at_once_lose_nothing():
    world = make_world()
    stored = world.test(data_of(run("5"))).runs.get()
    pages = [Sheet(signed_in(world.tester), stored.get_absolute_url()) for _ in range(4)]

    def type_a_row(row):
        for column in ("minutes", "vacuum", "orifice"):
            pages[row].type(f"{TABLE}.{row}.{column}", str(row + 1))
        connection.close()

    threads = [threading.Thread(target=type_a_row, args=[row]) for row in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert entries(stored)["readings"] == [dict.fromkeys(("minutes", "vacuum", "orifice"), n) for n in "1234"]
