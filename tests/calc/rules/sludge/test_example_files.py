"""The worked examples, each evaluated from the test file that holds it."""

import pytest
from pytest import approx

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import load_test
from tests.calc.rules.sludge.incinerators import limit_value
from tests.cases import example, value


@pytest.fixture(scope="module")
def worked():
    return evaluate(load_test(example("sludge-worked-limits")))


def test_lead_takes_the_average_of_the_efficiencies_not_the_pooled_masses(worked):
    assert [value(worked, "metal_fed", pollutant="Lead", number=number) for number in (1, 2, 3)] == [
        120,
        135,
        110,
    ]
    assert value(worked, "mean_control_efficiency", pollutant="Lead") == 92  # pooling gives 91.96
    assert limit_value(worked, "sludge_lead") == approx(370.5059, abs=5e-5)


def test_arsenic(worked):
    assert value(worked, "mean_control_efficiency", pollutant="Arsenic") == 97.5
    assert limit_value(worked, "sludge_arsenic") == approx(1817.949, abs=5e-4)


def test_chromium_by_equation_6(worked):
    assert value(worked, "risk_specific_concentration", pollutant="Chromium") == 0.265625
    assert limit_value(worked, "sludge_chromium") == approx(52488.34, abs=0.005)


def test_the_incinerator_with_field_data_complies_with_nothing_to_look_into():
    evaluation = evaluate(load_test(example("sludge-incinerator")))
    assert ([verdict.status for verdict in evaluation.verdicts], evaluation.findings) == (
        ["complies"] * 8,
        [],
    )
    assert [limit.standing for limit in evaluation.operating_limits] == ["set"] * 8
