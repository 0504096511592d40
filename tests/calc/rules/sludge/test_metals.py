from datetime import date
from itertools import product

import pytest
from pytest import approx

from stacktest.calc.rules import get_rule
from stacktest.errors import Refusal
from tests.calc.rules.sludge.incinerators import incinerator, limit_value, limits, runs
from tests.cases import statuses

AT_99_PERCENT = 86_400 / (3.4 * 0.01 * 12.86)


def test_table_1_and_the_tenth_that_only_lead_has():
    evaluation = incinerator(*runs())
    for metal, risk in {"lead": 0.1 * 0.15, "arsenic": 0.023, "cadmium": 0.057, "nickel": 2.0}.items():
        found = limits(evaluation)[f"sludge_{metal}"]
        assert float(found.figure.value) == approx(risk * AT_99_PERCENT)
        assert (found.figure.unit, found.window, found.standing) == ("mg/kg", "month", "set")


@pytest.mark.parametrize(
    ("furnace", "scrubber", "risk"),
    [
        ("fluidized_bed", "wet", 0.65),
        ("fluidized_bed", "wet_esp", 0.23),
        ("other", "wet", 0.064),
        ("other", "wet_esp", 0.016),
    ],
)
def test_table_2(furnace, scrubber, risk):
    evaluation = incinerator(*runs(), furnace=furnace, scrubber=scrubber)
    assert limit_value(evaluation, "sludge_chromium") == approx(risk * AT_99_PERCENT)


@pytest.mark.parametrize(("authority", "found"), [(None, ["warn"]), ("Permit condition 4.2", [])])
def test_the_older_naaqs_gives_ten_times_the_lead_limit_and_needs_its_authority(authority, found):
    evaluation = incinerator(*runs("8"), inputs={"lead_naaqs": "1.5", "lead_naaqs_authority": authority})
    assert limit_value(evaluation, "sludge_lead") == approx(3705.06, abs=0.005)
    assert statuses(evaluation, "naaqs_authority") == found


def test_the_efficiency_is_never_rounded():
    assert limit_value(incinerator(*runs("0.51")), "sludge_nickel") == approx(2 * AT_99_PERCENT / 0.51)


def test_the_limit_takes_the_feed_rate_of_the_site_not_that_of_the_test():
    doubled = incinerator(*runs("2", process={"production_rate": "48"}))
    assert limit_value(doubled, "sludge_nickel") == approx(2 * AT_99_PERCENT)


def test_a_feed_rate_in_short_tons_is_converted():
    evaluation = incinerator(*runs(process={"production_rate": "1", "production_unit": "ton/h"}))
    assert limit_value(evaluation, "sludge_nickel") == approx(2 * AT_99_PERCENT * 0.90718474)


def test_two_stacks_are_added():
    evaluation = incinerator(*runs("0.4"), *runs("0.6", location="Second stack"))
    assert limit_value(evaluation, "sludge_nickel") == approx(2 * AT_99_PERCENT)


@pytest.mark.parametrize("emitted", ["0", "101"])
def test_an_efficiency_of_100_percent_or_below_zero_is_refused(emitted):
    evaluation = incinerator(*runs(emitted))
    assert evaluation.errors
    assert limits(evaluation)["sludge_lead"].figure.value is None


def test_a_stack_non_detect_counts_at_its_limit_and_one_in_the_feed_fails():
    evaluation = incinerator(*runs("<1", process={"nickel": "<100"}))
    assert limit_value(evaluation, "sludge_nickel") == approx(2 * AT_99_PERCENT)
    assert statuses(evaluation, "feed_detected") == ["fail"] * 3


def test_two_runs_are_no_test_even_with_approval():
    evaluation = incinerator(*runs(count=2))
    assert limits(evaluation)["sludge_lead"].standing == "provisional"
    assert not any(check.waivable for check in evaluation.checks if check.name == "valid_runs")


@pytest.mark.parametrize(
    "inputs",
    [
        {"dispersion_factor": "0"},
        {"site_feed_rate": "0"},
        {"hexavalent_fraction": "0"},
        {"hexavalent_fraction": "3.2"},
    ],
)
def test_an_impossible_input_is_named(inputs):
    with pytest.raises(Refusal, match=next(iter(inputs))):
        incinerator(inputs=inputs)


class TestHexavalentChromium:
    def test_without_a_wet_scrubber_only_equation_6_is_left(self):
        assert (
            "Hexavalent chromium" in limits(incinerator(*runs(), scrubber="none"))["sludge_chromium"].reason
        )

    @pytest.mark.parametrize("hexavalent", ["0.032", "<0.032"])
    def test_the_fraction_comes_from_the_stack_runs(self, hexavalent):
        evaluation = incinerator(*runs(extra={"Cr(VI)": hexavalent}), scrubber="none")
        assert limit_value(evaluation, "sludge_chromium") == approx(52488.34, abs=0.005)

    @pytest.mark.parametrize("hexavalent", ["0", "1.1"])
    def test_none_or_more_than_all_is_refused(self, hexavalent):
        evaluation = incinerator(*runs(extra={"Cr(VI)": hexavalent}), inputs={"chromium_by": "measured"})
        assert len(evaluation.errors) == 1
        assert limits(evaluation)["sludge_chromium"].figure.value is None
        assert limits(evaluation)["sludge_lead"].standing == "set"


@pytest.mark.parametrize(
    ("actual", "creditable", "modeled", "standing"),
    [
        ("65", None, "65", "set"),
        ("40", "65", "65", "provisional"),
        ("90", "75", "75", "set"),
        ("90", "75", "90", "provisional"),
        ("90", None, "90", "provisional"),
        ("90", "75", None, "provisional"),
        ("90", "95", "95", "provisional"),
    ],
)
def test_a_model_at_the_wrong_stack_height_holds_the_limits_back(actual, creditable, modeled, standing):
    heights = {"stack_height": actual, "creditable_height": creditable, "modelled_height": modeled}
    found = limits(incinerator(*runs(), inputs=heights))
    assert (found["sludge_lead"].standing, found["combustion_temperature"].standing) == (standing, "set")


@pytest.mark.parametrize(
    ("scrubber", "other_routes"), list(product(["wet", "wet_esp", "none"], [False, True]))
)
def test_an_empty_test_decides_nothing_and_asks_only_for_fields_that_exist(scrubber, other_routes):
    rule = get_rule("sludge")
    profile = {"scrubber": scrubber} | (
        {"mercury_route": "sludge", "exit_gas_monitor": "co"} if other_routes else {}
    )
    for requirement in rule.requirements(rule.profile(**profile), date(2026, 5, 12)):
        evaluation = incinerator(requirement=requirement.key, **profile)

        assert set(requirement.input_fields) <= rule.inputs.specs().keys()
        assert set(requirement.process_fields) <= rule.process.specs().keys()
        assert evaluation.outcome in (None, "indeterminate")
        assert all(limit.standing == "not set" for limit in evaluation.operating_limits)


def test_a_limit_that_rests_on_a_detection_limit_in_the_feed_is_provisional():
    found = limits(incinerator(*runs(process={"arsenic": "<100"})))
    assert (found["sludge_arsenic"].standing, found["sludge_lead"].standing) == ("provisional", "set")
