"""Logs and limits that could let an exceedance pass unseen, or put a wrong number in a report."""

from datetime import date, datetime

import pytest

from stacktest.monitoring.models import LogImport
from tests.monitoring.plants import Plant, csv, tables, url

MONTH = 30 * 24


def shortcomings(report):
    return " ".join(text for (text,) in tables(report.freeze())["Missing data"])


def test_a_permit_limit_over_another_window_leaves_the_rules_standard_in_force(world):
    plant = Plant(world)
    plant.limit("thc_kiln_stack", "50", window="hour")
    plant.answer(plant.load(csv({"THC": [25] * (MONTH - 1) + [61]}), "thc_kiln_stack"), "corrected")
    found = {event.window: (event.limit, event.worst) for event in plant.events()}
    assert found == {"hour": (50, 61), "30-operating-day": (24, pytest.approx(25.05))}


def test_only_the_30_day_average_demands_a_repeat_test(world):
    plant = Plant(world)
    plant.limit("pm_cpms", "12", window="hour")
    plant.limit("pm_cpms", "7")
    plant.load(csv({"PM": [6, 13]}), "pm_cpms")
    assert [(event.limit, event.triggered_at) for event in plant.events()] == [(12, None)]


def test_the_mill_state_is_not_carried_beyond_its_log(world):
    plant = Plant(world)
    plant.limit("inlet_temperature", "250", condition="mill_on")
    plant.limit("inlet_temperature", "400", condition="mill_off")
    plant.load(csv({"T": [300] * 24, "Mill": [0] * 24}), "inlet_temperature", "mill")
    plant.load(csv({"T": [300] * 24}, start=datetime(2025, 1, 2)), "inlet_temperature")
    assert [(event.limit, event.hours) for event in plant.events()] == [(250, 22)]
    assert "24 readings from 01/02/2025" in shortcomings(plant.report("2025-01-02", "2025-01-02"))


@pytest.mark.parametrize(("inline_mill", "worst"), [(True, [276]), (False, [276, 260])])
def test_only_a_kiln_with_an_in_line_mill_may_run_ten_percent_over_in_startup(world, inline_mill, worst):
    plant = Plant(world, inline_mill=inline_mill)
    plant.limit("inlet_temperature", "250")
    heat = [276] * 3 + [100] * 3 + [260] * 3
    plant.load(csv({"T": heat, "SU": [1] * 9}), "inlet_temperature", "startup_shutdown")
    assert [event.worst for event in plant.events()] == worst


def test_a_flow_in_thousands_is_converted(world):
    plant = Plant(world)
    log = {"Hg": [9.08] * MONTH, "Flow (kscfh)": [10_000] * MONTH, "Clinker": [100] * MONTH}
    plant.load(csv(log), "mercury", "stack_flow", "clinker")
    assert plant.events()[0].worst == pytest.approx(9.08 * 1e7 * 0.3048**3 / 454e6 / 100 * 1e6)


@pytest.mark.parametrize(
    ("heading", "parameter"),
    [("PM (counts)", "pm_cpms"), ("O2 (% wet)", "oxygen"), ("O2 wet (%)", "oxygen"), ("THC dry", "thc")],
)
def test_a_heading_that_names_another_unit_or_basis_is_asked_about(world, heading, parameter):
    plant = Plant(world)
    log = plant.load(csv({heading: [10, 10]}), parameter)
    assert log.step == LogImport.Step.QUESTION and heading in log.outcome["prompt"]
    assert plant.answer(log, "same").step == LogImport.Step.DONE


def test_a_later_file_of_wet_readings_does_not_pass_as_corrected(world):
    plant = Plant(world, "sludge")
    first = plant.load(csv({"THC (ppmvd @7% O2)": [90, 90]}), "thc_exit_gas")
    assert plant.answer(first, "corrected").step == LogImport.Step.DONE
    later = plant.load(csv({"THC (ppmvw)": [60, 60]}, start=datetime(2025, 2, 1)), "thc_exit_gas")
    assert later.step == LogImport.Step.QUESTION


def test_a_column_without_a_unit_says_what_it_was_taken_as(world):
    log = Plant(world).load(csv({"Inlet": [180, 180]}), "inlet_temperature")
    assert '"Inlet" names no unit, and was taken as °F.' in log.outcome["notes"]


def test_a_corrected_gas_is_down_while_its_oxygen_monitor_is(world):
    plant = Plant(world)
    log = {"THC": ["fault"] + [10] * 23, "O2": [10] * 5 + ["cal"] + [10] * 18}
    plant.answer(plant.load(csv(log), "thc_kiln_stack", "oxygen"), "dry")
    thc, oxygen = tables(plant.report("2025-01-01", "2025-01-01").freeze())["Monitor downtime"]
    assert (thc[2], thc[4:], oxygen[2]) == (2, [1, 0, 1, 0, 0], 1)


def test_a_30_day_average_that_reaches_across_a_missing_log_says_so(world):
    plant = Plant(world)
    plant.limit("pm_cpms", "7")
    plant.load(csv({"PM": [6] * MONTH}, start=datetime(2024, 11, 1)), "pm_cpms")
    plant.load(csv({"PM": [8] * 48}), "pm_cpms")
    assert "2 averages from 01/01/2025" in shortcomings(plant.report("2025-01-01", "2025-01-02"))


def test_an_exceedance_that_spans_periods_reports_each_periods_own_worst(world):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    log = {"Load": [90] * 20 + [104] * 4 + [0] * 24 + [130] * 4, "On": [1] * 24 + [0] * 24 + [1] * 4}
    plant.load(csv(log), "load", "operating")
    assert len(plant.events()) == 1
    days = [tables(plant.report(day, day).freeze()) for day in (date(2025, 1, at) for at in (1, 2, 3))]
    found = [[(row[3], row[4], row[7]) for row in day["Exceedances"]] for day in days]
    assert found == [[(4, 104, 4)], [], [(4, 130, 30)]]


@pytest.mark.parametrize(("down", "outcome"), [(1, "complies"), (2, "indeterminate"), (24, "indeterminate")])
def test_a_monitor_that_was_down_five_percent_of_the_time_shows_no_compliance(world, down, outcome):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    plant.load(csv({"Load": ["fault"] * down + [90] * (48 - down), "On": [1] * 48}), "load", "operating")
    assert plant.report("2025-01-01", "2025-01-01").freeze()["outcome"] == outcome


def test_mill_changes_that_leave_no_180_minute_average_are_named(world):
    plant = Plant(world)
    plant.limit("inlet_temperature", "250")
    plant.load(csv({"T": [400] * 24, "Mill": [1, 1, 0, 0] * 6}), "inlet_temperature", "mill")
    assert plant.events() == []
    assert "nothing in this period could be judged" in shortcomings(plant.report("2025-01-01", "2025-01-01"))


def test_a_kiln_startup_without_its_controls_is_a_deviation(world):
    plant = Plant(world)
    plant.load(csv({"Kiln": ["off", "startup", "on"]}), "operating")
    report = plant.report("2025-01-01", "2025-01-01")
    for running, outcome in ((True, "indeterminate"), (False, "exceeds")):
        plant.unit.events.update(controls_running=running)
        assert report.freeze()["outcome"] == outcome


def test_the_report_says_where_only_rounding_met_the_standard(world):
    plant = Plant(world)
    plant.answer(plant.load(csv({"THC": [24.4] * MONTH}), "thc_kiln_stack"), "corrected")
    monitor = plant.monitor("thc_kiln_stack")
    entries = {"name": "THC", "units": "ppmvd", "hour_rule": "usual", "basis": "corrected", "rounds": "on"}
    plant.post(url("edit_monitor", monitor), **entries)
    found = tables(plant.report("2025-01-30", "2025-01-30").freeze())
    assert found["30-day averages"] == [["2025-01-30", 24.4, "THC, only before rounding"]]
    assert found["30-day averages, listed"][0][8] == "complies once rounded"
