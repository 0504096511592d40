from decimal import Decimal

import pytest
from pytest import approx

from tests.calc.rules.cement.kilns import OFF, ON, PM, kiln, limit, limit_value, outcomes, series
from tests.cases import statuses, value


def pm(results, signals, unit="lb/ton", **more):
    return series(PM, unit, results, process={"cpms_signal": signals, "production_rate": "100"}, **more)


def level(result, signal, zero="4", inputs=None, **profile):
    return kiln("pm", *pm([result] * 3, signal), inputs={"cpms_zero": zero} | (inputs or {}), **profile)


def with_mill(**inputs):
    runs = [
        *pm(["0.030", "0.036", "0.033"], ["7.8", "8.4", "8.1"], condition=ON),
        *pm(["0.058", "0.064", "0.061"], ["11.0", "11.6", "11.3"], condition=OFF),
    ]
    return kiln("pm", *runs, inline_mill=True, inputs={"cpms_zero": "4", "mill_on_share": "85"} | inputs)


def test_the_limit_is_judged_over_30_operating_days():
    found = limit(with_mill(), "pm_cpms")
    assert (found.direction, found.window, found.standing) == ("maximum", "30-operating-day", "set")


def test_scaling_each_mill_state_first_is_a_setting():
    on = 4 + 0.0525 * 4.1 / 0.033
    assert limit_value(with_mill(scaling_order="each"), "pm_cpms") == approx(on * 0.85 + 11.3 * 0.15)


def test_without_the_mill_share_there_is_no_verdict():
    assert outcomes(with_mill(mill_on_share=None)) == ["indeterminate"]


def test_a_kiln_with_an_in_line_mill_is_not_shown_by_mill_on_alone():
    runs = pm(["0.03"] * 3, "8", condition=ON)
    assert outcomes(kiln("pm", *runs, inline_mill=True, inputs={"mill_on_share": "85"})) == ["indeterminate"]


@pytest.mark.parametrize(
    ("result", "new", "scaled"), [("0.0525", False, False), ("0.015", True, False), ("0.0524", False, True)]
)
def test_exactly_75_percent_is_unscaled_and_so_needs_no_zero(result, new, scaled):
    found = limit(level(result, "9", zero=None, new_source=new), "pm_cpms")
    assert found.figure.value == (None if scaled else 9)


def test_the_guidance_example_gives_the_same_limit_in_milliamps():
    assert limit_value(level("0.04", "8.953125"), "pm_cpms") == approx(10.50098, abs=5e-6)


def test_nothing_caps_the_extrapolation_but_a_short_range_warns():
    evaluation = level("0.005", "9")
    assert limit_value(evaluation, "pm_cpms") == 56.5
    assert statuses(evaluation, "cpms_reach") == ["warn"]
    assert statuses(level("0.04", "6"), "cpms_reach") == ["pass"]


@pytest.mark.parametrize("result", ["0.03", "0.06"], ids=["scaled", "unscaled"])
@pytest.mark.parametrize("signal", ["4", "3.9"])
def test_a_signal_at_or_below_the_zero_is_refused_and_the_verdict_stands(result, signal):
    evaluation = level(result, signal)
    assert [error.cell.path for error in evaluation.errors] == ["inputs.cpms_zero"]
    assert limit(evaluation, "pm_cpms").standing == "not set"
    assert outcomes(evaluation) == ["complies"]


def test_zero_emissions_cannot_be_scaled_from():
    assert "emissions above zero" in limit(level("0", "5"), "pm_cpms").reason


def test_a_failed_test_sets_no_limit():
    evaluation = level("0.08", "12")
    assert outcomes(evaluation) == ["exceeds"]
    assert limit(evaluation, "pm_cpms").standing == "not set"


def test_counts_typed_as_milliamps_leave_the_limit_provisional():
    assert limit(level("0.04", "1268"), "pm_cpms").standing == "provisional"


def test_the_limit_printed_0_07_is_read_as_0_070():
    assert outcomes(level("0.074", "9")) == ["exceeds"]
    (verdict,) = level("0.0704", "9").verdicts
    assert (verdict.status, verdict.rounding_changed) == ("complies", True)


def test_two_runs_are_no_test_even_with_approval():
    (check,) = (each for each in kiln("pm", *pm(["0.03"] * 2, "8")).checks if each.name == "valid_runs")
    assert (check.status, check.waivable) == ("fail", False)


@pytest.mark.parametrize(("new", "expected"), [(False, "complies"), (True, "indeterminate")])
def test_a_new_kiln_needs_2_dscm(new, expected):
    assert outcomes(kiln("pm", *pm(["0.01"] * 3, "8", volume="53"), new_source=new)) == [expected]


@pytest.mark.parametrize(("setting", "expected"), [("runs", 9), ("pooled", 9.5)])
def test_unequal_runs_count_equally_unless_pooled(setting, expected):
    runs = pm(["0.06"] * 3, ["8", "8", "11"], minutes="60")
    runs[2]["sheet"]["minutes"] = "120"
    assert limit_value(kiln("pm", *runs, inputs={"signal_mean": setting}), "pm_cpms") == expected


def test_the_report_needs_the_instrument_details():
    details = dict.fromkeys(["cpms_make", "cpms_model", "cpms_serial", "cpms_principle", "cpms_span"], "x")
    assert statuses(level("0.04", "6", inputs=details), "cpms_details") == ["warn"]
    assert statuses(level("0.04", "6", inputs=details | {"cpms_zero_method": "bench"}), "cpms_details") == [
        "pass"
    ]


class TestSeveralStacks:
    MAIN = pm(["4", "5", "6"], "8", "lb/h", date="2026-04-14")
    BYPASS = series(PM, "lb/h", ["1", "2", "1.5"], location="Bypass", date="2026-04-14")

    def test_bypass_and_coal_mill_count_toward_the_kiln_limit(self):
        coal = series(PM, "lb/h", ["0.9"] * 3, location="Coal mill")
        (verdict,) = kiln(
            "pm", *self.MAIN, *self.BYPASS, *coal, bypass="separate", coal_mill_stack=True
        ).verdicts
        assert (verdict.result.value, verdict.status) == (Decimal("0.074"), "exceeds")

    def test_a_stack_that_was_not_sampled_is_not_zero(self):
        assert outcomes(kiln("pm", *self.MAIN, *self.BYPASS, coal_mill_stack=True)) == ["indeterminate"]

    def test_the_stacks_are_sampled_at_the_same_time(self):
        later = series(PM, "lb/h", ["1"] * 3, location="Bypass", date="2026-04-15")
        (verdict,) = kiln("pm", *self.MAIN, *later, bypass="separate").verdicts
        assert verdict.status == "indeterminate"
        assert verdict.reasons[0] == "Stacks sampled together: the runs do not overlap"

    def test_a_run_voided_at_the_bypass_is_replaced_at_both_stacks(self):
        main = pm(["4", "50", "6", "5"], "8", "lb/h")
        bypass = series(PM, "lb/h", ["1"] * 4, location="Bypass")
        bypass[1]["set_aside"] = "The filter tore."
        (verdict,) = kiln("pm", *main, *bypass, bypass="separate").verdicts
        assert (verdict.result.value, verdict.status) == (Decimal("0.06"), "complies")

    def test_two_main_stacks_are_added_not_judged_apart(self):
        second = series(PM, "lb/h", ["5"] * 3, location="Second stack")
        assert outcomes(kiln("pm", *self.MAIN, *second)) == ["exceeds"]

    def test_a_second_stack_does_not_take_the_signal_of_the_first(self):
        second = series(PM, "lb/h", ["1"] * 3, location="Second stack")
        assert [each.figure.value for each in kiln("pm", *self.MAIN, *second).operating_limits] == [8, None]


class TestCombinedExhaust:
    FLOWS = {"kiln_exhaust": "54000", "cooler_exhaust": "30000"}

    @pytest.mark.parametrize(("new", "expected"), [(False, 0.1188), (True, 0.0396)])
    def test_the_alternative_limit(self, new, expected):
        evaluation = level("0.03", "8", inputs=self.FLOWS, combined_exhaust=True, new_source=new)
        assert value(evaluation, "alternative_limit") == approx(expected)

    @pytest.mark.parametrize(
        ("setting", "expected"), [("alternative", 4 + 0.75 * 0.1188 * 4 / 0.08), ("table", 8)]
    )
    def test_it_is_the_limit_that_the_cpms_is_scaled_to(self, setting, expected):
        evaluation = level("0.08", "8", inputs=self.FLOWS | {"scaling_limit": setting}, combined_exhaust=True)
        assert outcomes(evaluation) == ["complies"]
        assert limit_value(evaluation, "pm_cpms") == approx(expected)

    def test_it_needs_an_exhaust_that_joins(self):
        evaluation = level("0.03", "8", inputs={"kiln_exhaust": "54000"}, combined_exhaust=True)
        assert outcomes(evaluation) == ["indeterminate"]


def test_a_side_stack_that_the_profile_omits_is_held_to_the_minimum_volume_too():
    process = {"production_rate": "100"}
    runs = series(PM, "lb/h", ["1"] * 3, process=process)
    runs += series(PM, "lb/h", ["1"] * 3, location="Bypass", volume="10")
    assert outcomes(kiln("pm", *runs)) == ["indeterminate"]
