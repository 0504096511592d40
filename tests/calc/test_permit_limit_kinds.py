"""Limits by condition, on sums, over stacks, as reductions and as alternatives."""

import pytest

from stacktest.calc.reference.conditions import condition_key
from stacktest.calc.reference.pollutants import CO, NOX, SO2
from stacktest.formats.ert.names import RunName, read_run, write_run
from tests.cases import STACK, evaluated, example, statuses, typed

INLET = STACK | {"name": "Inlet", "role": "inlet"}
SECOND = STACK | {"name": "Stack B"}


def three(pollutant, values, unit="lb/h", **more):
    return [
        typed(
            n,
            pollutant,
            value,
            unit,
            date="2026-03-03",
            start=f"{7 + 2 * n}:00",
            end=f"{8 + 2 * n}:00",
            **more,
        )
        for n, value in enumerate(values.split(), 1)
    ]


def limit(pollutant, value, unit="lb/h", **more):
    return {"pollutant": pollutant, "value": value, "unit": unit, **more}


def judged(runs, *rows, **fields):
    verdicts = evaluated(*runs, limits={"rows": rows}, **fields).verdicts
    return [(each.result.value and float(each.result.value), each.comparison) for each in verdicts]


LOADS = three(NOX, "9 10 11", condition="Full load") + three(NOX, "4 5 6", condition="Low load")


def test_each_condition_is_judged_apart():
    assert judged(LOADS, limit(NOX, "8.0")) == [(10, "over"), (5, "within")]


def test_a_limit_for_one_condition_is_judged_on_its_runs():
    rows = limit(NOX, "12", condition="full  LOAD"), limit(NOX, "4.5", condition="Low load")

    assert judged(LOADS, *rows) == [(10, "within"), (5, "over")]


def test_a_limit_for_a_condition_that_was_not_tested_is_refused():
    evaluation = evaluated(*LOADS, limits={"rows": [limit(NOX, "12", condition="Half load")]})

    assert not evaluation.verdicts
    assert any("Full load, Low load" in f"{check.observed}{check.advice}" for check in evaluation.findings)


def test_a_sum_is_added_within_each_run():
    runs = three(NOX, "1 2 3") + three(CO, "4 4 7", series="CO")

    assert judged(runs, limit(NOX, "6.5", plus="CO")) == [(7, "over")]
    assert judged(runs[:3], limit(NOX, "6.5", plus="CO")) == [(None, "none")]


def test_stacks_together_add_rates_and_weight_concentrations():
    places = {"locations": [STACK, SECOND]}
    rates = three(SO2, "1 2 3") + three(SO2, "5 5 5", location="Stack B")
    gases = three(SO2, "10 10 10", "ppmvd", flow="3000") + three(
        SO2, "50 50 50", "ppmvd", flow="1000", location="Stack B"
    )

    assert judged(rates, limit(SO2, "6.0", measure="stacks"), **places) == [(7, "over")]
    assert judged(rates[:3], limit(SO2, "6.0", measure="stacks"), **places) == [(None, "none")]
    assert judged(gases, limit(SO2, "25", "ppmvd", measure="stacks"), **places) == [(20, "within")]


def test_a_reduction_is_the_average_of_each_run_s():
    runs = three(SO2, "100 200 100", location="Inlet") + three(SO2, "10 10 3")
    reduction = limit(SO2, "95", "%", measure="reduction")

    assert judged(runs, reduction, locations=[INLET, STACK]) == [(94, "over")]
    assert judged(runs[3:], reduction, locations=[INLET, STACK]) == [(None, "none")]


@pytest.mark.parametrize(
    ("cap", "percent", "status"),
    [("5.0", "90", "complies"), ("9.0", "99", "complies"), ("5.0", "99", "exceeds")],
)
def test_either_of_two_limits_is_enough(cap, percent, status):
    runs = three(SO2, "100 200 100", location="Inlet") + three(SO2, "10 10 3")
    rows = [limit(SO2, cap), limit(SO2, percent, "%", measure="reduction", either=True)]

    (verdict,) = evaluated(*runs, limits={"rows": rows}, locations=[INLET, STACK]).verdicts

    assert verdict.status == status


def test_a_run_cannot_hide_from_a_rule_under_a_condition_of_its_own():
    test = example("battery-lead-oxide")
    hidden = typed(1, "Lead", "9", "g/dscm", location=test["locations"][0]["name"], condition="Wet ore")
    runs = [*test.pop("runs"), hidden]
    own_limit = {"rows": [limit("Lead", "10", "g/dscm", condition="Wet ore")]}

    evaluation = evaluated(*runs, **test)

    assert statuses(evaluation, "known_condition") == ["fail"]
    assert "complies" not in {verdict.status for verdict in evaluation.verdicts}
    assert not statuses(evaluated(*runs, **test | {"limits": own_limit}), "known_condition")


@pytest.mark.parametrize(
    "condition", ["normal", "mill_on", "Full load", "Oil (No. 2) [50%]", "Ball mill on 2"]
)
def test_a_condition_travels_in_an_ert_run_number(condition):
    for series in ("", "B"):
        assert read_run(write_run(RunName(3, condition, series))) == (3, condition, series)


def test_a_name_that_differs_only_in_case_or_spacing_is_the_known_one():
    assert [condition_key(text, ["Full load"]) for text in (" full LOAD", "raw mill on", "")] == [
        "Full load",
        "mill_on",
        "normal",
    ]


def test_a_kilns_run_cannot_hide_outside_the_mill_states():
    test = example("cement-kiln") | {"requirements": ["pm"]}
    hidden = typed(9, "Filterable PM", "0.9", "lb/ton", location=test["locations"][0]["name"])

    evaluation = evaluated(*test.pop("runs"), hidden, **test)

    assert [verdict.status for verdict in evaluation.verdicts] == ["indeterminate"]
