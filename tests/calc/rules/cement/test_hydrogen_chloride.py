import pytest
from pytest import approx

from tests.calc.rules.cement.kilns import HCL, OFF, ON, kiln, limit, limit_value, outcomes, series
from tests.cases import statuses


def hcl(results, condition="normal", date="2026-04-14", **process):
    results = [results] * 3 if isinstance(results, str) else results
    return series(HCL, "ppmvd", results, condition=condition, date=date, process=process)


def by_so2(on="1", off="2", **inputs):
    runs = [*hcl(on, ON, so2_signal="20"), *hcl(off, OFF, so2_signal="70")]
    inputs = {"mill_on_share": "80"} | inputs
    return kiln("hcl", *runs, inputs=inputs, inline_mill=True, scrubber="dry", hcl_route="so2")


def test_the_so2_limit_is_weighted_and_unscaled_by_default():
    found = limit(by_so2(), "so2")
    assert (found.figure.value, found.window, found.standing) == (30, "30-operating-day", "set")


def test_scaling_the_so2_limit_is_an_option_below_2_25_ppm():
    option = {"so2_scaling": True, "so2_zero": "2"}
    assert limit_value(by_so2(**option), "so2") == approx(2 + 2.25 * 28 / 1.2)
    assert limit_value(by_so2("2.25", "2.25", **option), "so2") == 30


def test_a_mill_state_over_3_ppm_is_flagged_though_the_weighted_mean_complies():
    evaluation = by_so2("1", "6")
    assert (evaluation.verdicts[0].result.value, outcomes(evaluation)) == (2, ["complies"])
    assert statuses(evaluation, "hcl_each_state") == ["pass", "warn"]


def test_judging_each_mill_state_is_a_setting():
    evaluation = by_so2("1", "6", hcl_judged="each")
    assert (outcomes(evaluation), limit(evaluation, "so2").standing) == (["complies", "exceeds"], "not set")


def test_wet_scrubber_limits_come_from_the_runs_that_met_the_limit():
    runs = hcl(["2", "3.5", "3"], scrubber_liquid_flow=["900", "600", "800"], scrubber_ph=["6.2", "5", "6"])
    evaluation = kiln("hcl", *runs, scrubber="wet", hcl_route="scrubber")
    found = {
        each.parameter: (float(each.figure.value), each.direction) for each in evaluation.operating_limits
    }
    assert found == {"scrubber_liquid_flow": (850, "minimum"), "scrubber_ph": (6.1, "minimum")}


@pytest.mark.parametrize("window", ["day", "30-operating-day"])
def test_a_dry_scrubber_has_a_minimum_sorbent_rate(window):
    runs = hcl("2", sorbent_rate="420")
    evaluation = kiln("hcl", *runs, scrubber="dry", hcl_route="scrubber", inputs={"scrubber_window": window})
    assert (limit_value(evaluation, "sorbent_rate"), limit(evaluation, "sorbent_rate").window) == (
        420,
        window,
    )


class TestCpms:
    def cpms(self, result, date="2016-11-02", **inputs):
        runs = hcl(result, date=date, hcl_signal="1.7")
        return kiln("hcl", *runs, hcl_route="cpms", inputs={"hcl_zero": "0.2"} | inputs)

    @pytest.mark.parametrize(("result", "expected"), [("1.5", 2.45), ("2.25", 1.7)])
    def test_both_branches(self, result, expected):
        assert limit_value(self.cpms(result), "hcl_cpms") == expected

    def test_the_zero_check_is_guidance_and_so_only_warns(self):
        evaluation = self.cpms("1.5", hcl_zero_minutes="1.5", hcl_zero_change="0.1")
        assert statuses(evaluation, "hcl_zero_time") + statuses(evaluation, "hcl_zero_stable") == [
            "warn",
            "pass",
        ]
        assert limit(evaluation, "hcl_cpms").standing == "set"

    def test_a_later_test_sets_no_cpms_limit(self):
        evaluation = self.cpms("1.5", "2026-04-14")
        assert (evaluation.operating_limits, statuses(evaluation, "requirement_applies")) == ([], ["fail"])
