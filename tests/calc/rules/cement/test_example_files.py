"""The worked examples, each evaluated from the test file that holds it."""

from pytest import approx

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import load_test
from tests.calc.rules.cement.kilns import limit_value, outcomes
from tests.cases import example, value


def worked(name):
    return evaluate(load_test(example(f"cement-{name}")))


def result(evaluation, index=0):
    return float(evaluation.verdicts[index].result.value)


def test_a_digital_cpms_as_in_the_guidance():
    evaluation = worked("worked-digital-cpms")
    assert result(evaluation) == 0.04
    assert limit_value(evaluation, "pm_cpms") == 1664.25
    assert value(evaluation, "share_of_digital_scale") == approx(40.63, abs=0.005)
    assert value(evaluation, "equivalent_current") == approx(10.50, abs=0.005)


def test_pm_with_the_mill_on_and_off_is_weighted_and_then_scaled_once():
    evaluation = worked("worked-mill")
    assert result(evaluation) == 0.0372
    assert value(evaluation, "mill_weighted", "mA") == 8.58
    assert limit_value(evaluation, "pm_cpms") == approx(10.46371, abs=5e-6)


def test_pm_at_exactly_75_percent():
    evaluation = worked("worked-75-percent")
    assert (result(evaluation), limit_value(evaluation, "pm_cpms")) == (0.0525, 9)


def test_organic_hap_as_in_the_guidance_but_not_rounded_up_to_47():
    evaluation = worked("worked-organic-hap")
    assert result(evaluation) == 7.49
    assert value(evaluation, "mill_weighted", "ppmvw") == 39
    assert limit_value(evaluation, "thc") == approx(46.8625, abs=5e-5)


def test_dioxins_take_0_1_for_the_factor_that_the_guidance_misprints():
    assert result(worked("worked-mill"), 1) == approx(0.122507, abs=5e-7)  # the misprint gives 0.139510


def test_the_worked_examples_comply_and_set_their_limits():
    for name in ("digital-cpms", "mill", "75-percent", "organic-hap"):
        evaluation = worked(f"worked-{name}")
        assert evaluation.outcome == "complies"
        assert {limit.standing for limit in evaluation.operating_limits} == {"set"}


def test_the_kiln_with_field_data_complies_with_nothing_to_look_into():
    evaluation = worked("kiln")
    assert (outcomes(evaluation), evaluation.findings) == (["complies"] * 5, [])
    assert [(limit.parameter, limit.standing) for limit in evaluation.operating_limits] == [
        (parameter, "set")
        for parameter in ("pm_cpms", "inlet_temperature", "inlet_temperature", "thc", "so2")
    ]
