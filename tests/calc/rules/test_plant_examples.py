"""The invented battery, combustor and coating plants reach the worked results from raw field data."""

from functools import cache

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import load_test
from tests.cases import example, value

FIELD_DIGITS = 1e-4  # Readings have three or four figures, so a result is this close and no closer.


@cache
def evaluation_of(name):
    return evaluate(load_test(example(name)))


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("battery-plant", "exceeds"),
        ("battery-shared-baghouse", "complies"),
        ("battery-lead-oxide", "complies"),
        ("combustor-plant", "complies"),
        ("coating-line", "complies"),
    ],
)
def test_each_plant_has_a_clear_verdict_and_no_findings(name, outcome):
    evaluation = evaluation_of(name)
    assert (evaluation.outcome, evaluation.findings) == (outcome, [])
    assert all(limit.standing == "set" for limit in evaluation.operating_limits)


@pytest.mark.parametrize(
    ("name", "figure", "expected"),
    [
        ("battery-shared-baghouse", "equivalent_standard", 0.82),
        ("battery-plant", "mean_flow_weighted_concentration", 1.025),
        ("battery-lead-oxide", "mean_lead_feed_rate", 960),
        ("battery-lead-oxide", "mean_lead_per_feed", 4.791667),
        ("combustor-plant", "mean_percent_reduction", 85.49424),
        ("combustor-plant", "unit_capacity", 60),
        ("coating-line", "mean_inlet_mass_flow", 18.57024),
        ("coating-line", "mean_outlet_mass_flow", 0.2635776),
        ("coating-line", "mean_destruction_efficiency", 98.58065),
    ],
)
def test_worked_results(name, figure, expected):
    assert value(evaluation_of(name), figure) == pytest.approx(expected, rel=FIELD_DIGITS)


def test_the_combustors_mercury_complies_only_by_reduction():
    (mercury,) = (verdict for verdict in evaluation_of("combustor-plant").verdicts if verdict.alternative)
    assert float(mercury.result.value) == pytest.approx(0.0813298, rel=FIELD_DIGITS)
    assert (mercury.own_status, mercury.status) == ("exceeds", "complies")
