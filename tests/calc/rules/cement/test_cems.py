from datetime import date

import pytest
from pytest import approx

from stacktest.calc.inputs.testdata import TestData
from tests.calc.rules.cement.kilns import HCL, OFF, kiln, limit_value, outcomes, series

THC = "Total hydrocarbons"


@pytest.mark.parametrize(
    ("key", "field", "average", "expected"),
    [
        ("thc", "thc_average", "24", "complies"),
        ("thc", "thc_average", "25", "exceeds"),
        ("hcl_cems", "hcl_average", "3.1", "exceeds"),
    ],
)
def test_a_30_day_average_needs_no_runs(key, field, average, expected):
    assert outcomes(kiln(key, inputs={field: average})) == [expected]


def test_side_stacks_give_the_kiln_stack_its_own_thc_limit():
    runs = [
        *series(THC, "ppmvd", ["8"] * 3, compound="propane", location="Bypass", flow="10000"),
        *series(THC, "ppmvd", ["40"] * 3, compound="propane", location="Coal mill", flow="5000"),
    ]
    inputs = {"kiln_flow": "85000", "thc_average": "24.9"}
    evaluation = kiln("thc", *runs, inputs=inputs, bypass="separate", coal_mill_stack=True)
    assert limit_value(evaluation, "thc_kiln_stack") == approx(24.94, abs=0.005)
    assert outcomes(evaluation) == ["complies"]


def test_the_same_holds_for_hcl_with_the_bypass_sampled_in_either_mill_state():
    runs = series(HCL, "ppmvd", ["12"] * 3, location="Bypass", condition=OFF)
    inputs = {"kiln_flow": "90000", "bypass_flow": "10000"}
    evaluation = kiln("hcl_cems", *runs, inputs=inputs, bypass="separate", inline_mill=True)
    assert limit_value(evaluation, "hcl_kiln_stack") == 2


@pytest.mark.parametrize(("new", "expected"), [(False, "complies"), (True, "exceeds")])
def test_mercury_is_mass_over_clinker_with_the_side_stacks_added_for_each_hour(new, expected):
    runs = series("Mercury", "lb/h", ["0.001"] * 3, location="Coal mill")
    inputs = {"mercury_mass": "1.4", "mercury_clinker": "70000", "mercury_hours": "700"}
    (verdict,) = kiln("mercury", *runs, inputs=inputs, coal_mill_stack=True, new_source=new).verdicts
    assert (verdict.result.value, verdict.status) == (30, expected)


def test_a_test_with_no_runs_is_dated_by_the_last_of_its_30_days():
    data = TestData(rule="cement", requirements=["thc"], inputs={"cems_last_day": "2026-03-31"})
    assert data.test_date == date(2026, 3, 31)
