"""What can be seen from one run's sheet, and so must show while it is being typed."""

from decimal import Decimal

import pytest

from stacktest.calc.engine.evaluate import evaluate, evaluate_run
from stacktest.formats.testfile import load_test
from tests.cases import TRAIN, data_of, example, run

ROW = {
    "minutes": "8",
    "velocity_head": "0.76",
    "orifice": "1.87",
    "stack_temperature": "340",
    "meter_inlet": "82",
}
SCREENS = (
    "stray_reading",
    "meter_pace",
    "clock_time",
    "fraction_for_percent",
    "oxygen_of_air",
    "distant_lender",
)


def train(*changes, **more):
    """Twelve points of 6 ft³ each. A change is (row, column, value)."""
    rows = [{"point": f"A{at + 1}", "meter": str(100 + 6 * at), **ROW} for at in range(12)]
    rows.append({"point": "End", "meter": "172"})
    for at, name, entry in changes:
        rows[at][name] = entry
    return run("5", **TRAIN | {"readings": rows} | more)


def queried(first, *others, **fields):
    evaluation = evaluate_run(data_of(first, *others, **fields), first["id"])
    return [check.cell.path.removeprefix("sheet.") for check in evaluation.findings if check.name in SCREENS]


def test_a_steady_run_draws_no_query():
    assert queried(train()) == []


@pytest.mark.parametrize(
    ("name", "quiet", "odd"),
    [
        ("velocity_head", "3.04", "3.05"),
        ("velocity_head", "0.19", "0.18"),
        ("stack_temperature", "420", "421"),
        ("stack_temperature", "260", "259"),
        ("meter_inlet", "102", "103"),
        ("meter_inlet", "62", "61"),
        ("meter", "131.5", "131.6"),
        ("meter", "128.5", "128.4"),
        ("orifice", "3.3", "3.4"),
        ("orifice", "1.2", "0.187"),
    ],
)
def test_a_reading_out_of_keeping_is_queried_once_on_its_cell(name, quiet, odd):
    assert queried(train((5, name, quiet))) == []
    assert queried(train((5, name, odd))) == [f"readings.5.{name}"]


@pytest.mark.parametrize(("minutes", "cells"), [("6.4", []), ("6.3", ["readings.5.minutes"])])
def test_a_time_that_the_meter_belies_is_queried(minutes, cells):
    rows = train((5, "minutes", minutes))["sheet"]["readings"]
    readings = [{name: row.get(name) for name in ("point", "minutes", "meter", "orifice")} for row in rows]

    assert queried(run("4", readings=readings)) == cells


@pytest.mark.parametrize("row", [0, 11])
def test_a_slip_in_the_first_or_last_row_is_found(row):
    assert queried(train((row, "stack_temperature", "34"))) == [f"readings.{row}.stack_temperature"]


def test_a_step_between_ports_is_no_slip():
    assert queried(train(*[(at, "velocity_head", "0.1") for at in range(6)])) == []


def test_a_meter_reading_typed_too_high_is_blamed_though_the_next_row_runs_backward():
    assert queried(train((5, "meter", "230"))) == ["readings.5.meter"]


def test_a_slip_in_the_final_meter_reading_is_found():
    assert queried(train((12, "meter", "178"))) == ["readings.12.meter"]


def test_a_slip_in_the_first_meter_reading_is_found():
    assert queried(train((0, "meter", "90"))) == ["readings.0.meter"]


def test_a_metric_sheet_is_screened_on_the_same_scale():
    def moisture_train(odd):
        rows = [{"point": str(at), "meter_inlet": odd if at == 3 else "20"} for at in range(6)]
        return run("4", units="metric", readings=rows)

    assert queried(moisture_train("31")) == []
    assert queried(moisture_train("32")) == ["readings.3.meter_inlet"]


@pytest.mark.parametrize(
    ("start", "end", "cells"),
    [
        ("09:00", "10:35", []),
        ("09:00", "10:34", ["end"]),
        ("23:00", "11:00", []),
        ("23:00", "11:01", ["end"]),
        ("06:00", "20:00", []),
    ],
)
def test_the_clock_must_leave_room_for_the_sampling_and_not_wrap_by_mistake(start, end, cells):
    assert queried(train(start=start, end=end)) == cells


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ({"oxygen": "0.072", "carbon_dioxide": "0.108"}, ["oxygen"]),
        ({"oxygen": "0.5", "carbon_dioxide": "0.5"}, []),
        ({"oxygen": "0.2", "carbon_dioxide": "11.5"}, []),
        ({"moisture": "0.99", "carbon_dioxide": "2"}, ["moisture"]),
        ({"moisture": "1", "carbon_dioxide": "2"}, []),
        ({"moisture": "0.5", "carbon_dioxide": "1.9"}, []),
    ],
)
def test_a_fraction_typed_for_a_percentage_is_queried(sheet, cells):
    assert queried(run("OTHER", **sheet)) == cells


@pytest.mark.parametrize(
    ("oxygen", "dioxide", "cells"), [("20.9", "2", ["oxygen"]), ("20.8", "2", []), ("21", "1.9", [])]
)
def test_the_oxygen_of_air_in_combustion_gas_is_queried(oxygen, dioxide, cells):
    assert queried(run("OTHER", oxygen=oxygen, carbon_dioxide=dioxide)) == cells


@pytest.mark.parametrize(
    ("lender", "cells"),
    [
        ({"date": "2025-06-10"}, []),
        ({"date": "2025-06-11"}, ["flow_from"]),
        ({"location": "Inlet"}, ["flow_from"]),
        ({"condition": "mill_on"}, ["flow_from"]),
    ],
)
def test_a_value_taken_from_another_place_or_day_is_queried(lender, cells):
    flow = run("2", flow="5000", **lender)
    borrower = run("OTHER", date="2025-06-10", flow_from=flow["id"])

    assert queried(borrower, flow, locations=[{"name": "Stack"}, {"name": "Inlet"}]) == cells


def test_the_slips_in_the_filed_furnace_test_are_found():
    findings = {check.cell: check for check in evaluate(load_test(example("furnace-chromium"))).problems}

    meter = findings["run:r1", "sheet.readings.3.meter"]
    assert meter.observed.startswith("744.32 ft³")
    assert meter.criterion == f"about {(Decimal('742.60') + Decimal('747.98')) / 2}"
    assert findings["location:J Furnace", "sheet.upstream"].name == "distance_unit"
    assert {check.status for check in findings.values()} == {"warn"}
    assert [check.name for check in findings.values() if check.scope.run == "r3"] == []
