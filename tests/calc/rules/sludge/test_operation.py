import pytest
from pytest import approx

from tests.calc.rules.sludge.incinerators import incinerator, limit_value, limits, runs
from tests.cases import statuses, value

SCRUBBER = {"scrubber_pressure_drop": "30", "scrubber_liquid_flow": "200"}


@pytest.mark.parametrize(("scale", "expected"), [("F", 1800), ("C", 1793.6), ("K", 1891.9)])
def test_the_20_percent_ceiling_depends_on_the_scale(scale, expected):
    found = limits(incinerator(*runs(), inputs={"temperature_scale": scale}))["combustion_temperature"]
    assert float(found.figure.value) == approx(expected, abs=0.05)
    assert (found.figure.unit, found.direction, found.window) == ("°F", "maximum", "day")


def test_control_device_limits_allow_the_stated_margin_below_the_test_average():
    assert limit_value(incinerator(*runs(process=SCRUBBER)), "scrubber_pressure_drop") == 21
    assert (
        limit_value(
            incinerator(*runs(process=SCRUBBER), inputs={"control_margin": "0"}), "scrubber_liquid_flow"
        )
        == 200
    )


def test_a_unit_under_subpart_o_has_averages_but_no_control_device_limits():
    evaluation = incinerator(*runs(process=SCRUBBER), subpart_o=True)
    assert value(evaluation, "mean_scrubber_pressure_drop") == 30
    assert limits(evaluation).keys().isdisjoint(SCRUBBER)


@pytest.mark.parametrize(
    ("inputs", "status", "standing"),
    [
        ({"highest_feed_rate": "26.6"}, "pass", "set"),
        ({"highest_feed_rate": "26.7"}, "fail", "provisional"),
        ({"highest_feed_rate": "25", "least_feed_share": "100"}, "fail", "provisional"),
        ({"highest_feed_rate": None}, "missing", "provisional"),
    ],
)
def test_the_test_runs_at_the_highest_expected_feed_rate(inputs, status, standing):
    evaluation = incinerator(*runs(), inputs=inputs)
    assert (statuses(evaluation, "highest_feed"), limits(evaluation)["sludge_lead"].standing) == (
        [status],
        standing,
    )


def test_a_feed_rate_beyond_the_design_capacity_warns():
    assert statuses(incinerator(*runs(), design_capacity="20"), "within_design") == ["warn"]
