"""A run's times and process data are entered once, for every method that sampled in it."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation
from stacktest.calc.trace.figures import Source
from stacktest.editor.services import editing
from stacktest.errors import Refusal
from stacktest.runs import services
from stacktest.runs.file_import import store_test
from stacktest.runs.links import Links
from stacktest.runs.plans import add_runs, add_whole_run
from stacktest.runs.windows import share, window_for
from tests.cases import data_of, example, run
from tests.submitting import submitted
from tests.world import Sheet, signed_in

TIMES = {"sheet.date": "2026-03-03", "sheet.start": "08:00", "sheet.end": "09:30", "sheet.barometric": "29.5"}


def enter(world, holder, entries):
    with editing(holder, world.tester) as sheets:
        for path, text in entries.items():
            sheets.set(path, text)


@pytest.fixture
def test(world):
    runs = [run(method, number) for method in ("5", "7E") for number in (1, 2)]
    return store_test(data_of(*runs, run("RATA")), world.tester, world.facility)


def sheets_of(test, number=1):
    return {run.method: run for run in test.data().runs if run.number == number}


def test_every_sheet_of_the_run_takes_its_entries_and_no_other_does(world, test):
    client = signed_in(world.tester)
    page = Sheet(client, test.runs.first().window_url)
    for path, text in (TIMES | {"process.production_rate": "50"}).items():
        page.type(path, text)

    first, second = sheets_of(test), sheets_of(test, 2)
    assert {first[key].sheet.date for key in ("5", "7E")} == {date(2026, 3, 3)}
    assert {first[key].process.production_rate for key in ("5", "7E")} == {50}
    assert first["5"].sheet.barometric == Decimal("29.5")
    assert first["RATA"].sheet.date is second["5"].sheet.date is None


def test_a_sheet_shows_what_it_takes_and_can_override_it(world, test):
    window = window_for(test, "normal", 1)
    enter(world, window, TIMES)
    train = test.runs.first()
    page = Sheet(signed_in(world.tester), train.get_absolute_url())
    assert page.state["inherited"]["sheet.barometric"] == "29.5 in. Hg, from run 1"
    assert Links(test).cell(Source(f"run:{train.key}", "sheet.end")).startswith(window.get_absolute_url())

    assert "sheet.end" not in page.type("sheet.end", "10:00")["inherited"]
    assert [str(run.sheet.end) for run in sheets_of(test).values()] == ["10:00:00", "09:30:00", "None"]
    assert Links(test).cell(Source(f"run:{train.key}", "sheet.end")).startswith(train.get_absolute_url())


def test_unreadable_text_is_not_papered_over(world, test):
    window = window_for(test, "normal", 1)
    enter(world, window, TIMES)
    client = signed_in(world.tester)
    Sheet(client, test.runs.first().get_absolute_url()).type("sheet.barometric", "2g.1")
    Sheet(client, window.get_absolute_url()).type("process.production_rate", "5o")

    assert sheets_of(test)["5"].sheet.barometric is None
    assert sum(gap.blocking and "“" in gap.text for gap in test.gaps()) == 2


def test_a_metric_sheet_takes_the_pressure_in_its_own_unit(world, test):
    enter(world, window_for(test, "normal", 1), TIMES)
    enter(world, test.runs.first(), {"sheet.units": "metric"})

    assert sheets_of(test)["5"].sheet.barometric == Decimal("749.3")  # 29.5 × 25.4


def test_a_sheets_own_rate_keeps_its_unit(world, test):
    enter(world, test.runs.first(), {"process.production_rate": "50"})
    enter(
        world,
        window_for(test, "normal", 1),
        {"process.production_unit": "kg/h", "process.production_rate": "900"},
    )

    rates = [(run.process.production_rate, run.process.production_unit) for run in sheets_of(test).values()]
    assert rates[:2] == [(50, "ton/h"), (900, "kg/h")]


def test_results_equal_those_of_the_same_data_sheet_by_sheet(world):
    test = store_test(
        data_of(*(given := example("cement-kiln")).pop("runs"), **given), world.tester, world.facility
    )
    before = dump_evaluation(evaluate(test.data()))
    for each in test.runs.filter(method="5"):
        share(each, world.tester)
    left = {name for each in test.runs.all() for name in each.sheets["sheet"]}
    assert left & {"date", "start", "end"} == {"end"}  # Method 5 ended before the others

    after = dump_evaluation(evaluate(test.data()))
    assert [after[part] for part in ("verdicts", "operating_limits")] == [
        before[part] for part in ("verdicts", "operating_limits")
    ]
    with pytest.raises(Refusal, match="entries of its own"):
        share(each, world.tester)


def test_a_moved_sheet_keeps_its_times_unless_its_new_run_has_some(world, test):
    enter(world, window_for(test, "normal", 1), TIMES)
    enter(world, window_for(test, "normal", 2), TIMES | {"sheet.date": "2026-03-04"})
    for method, number in (("5", 7), ("7E", 2)):
        moved = test.runs.get(method=method, number=1)
        enter(world, moved, {"sheet.notes": "Entered"})
        services.move(moved, world.tester, moved.location, "normal", "", number)

    assert sheets_of(test, 7)["5"].sheet.date == date(2026, 3, 3)
    assert sheets_of(test, 2)["7E"].sheet.date == date(2026, 3, 4)


def test_a_submitted_test_takes_no_more_entries(world):
    window = window_for(test := world.test(), "normal", 1)
    submitted(world, test)

    assert "refusal" in Sheet(signed_in(world.tester), window.get_absolute_url()).type(
        "sheet.barometric", "29"
    )


def test_the_matrix_has_a_row_for_each_run_and_a_column_for_each_series(world, test):
    add_runs(test, world.tester, 1, location=test.unit.locations.get(), method="5", condition="Low load")
    add_whole_run(test, world.tester, "normal")
    enter(world, window_for(test, "normal", 5), TIMES)
    page = signed_in(world.tester).get(test.get_absolute_url())

    usual, audits, low = page.context["matrices"]
    assert [column.first.method for column in usual.columns] == ["5", "7E"]
    assert (audits.title, len(audits.rows)) == ("Audits, Normal operation", 1)
    assert [(row.number, sum(map(bool, row.cells))) for row in usual.rows] == [(1, 2), (2, 2), (3, 2), (5, 0)]
    assert low.title == "Low load"


def test_a_condition_is_named_freely_and_matched_whatever_its_case(world, test):
    client = signed_in(world.tester)
    for method, name in (("10", "Full load"), ("6C", " full  LOAD ")):
        entries = {"method": method, "location": test.unit.locations.get().pk, "condition": name, "count": 1}
        client.post(reverse("runs:add_series", args=[test.pk]), entries)

    assert test.runs.filter(condition="Full load").count() == 2
