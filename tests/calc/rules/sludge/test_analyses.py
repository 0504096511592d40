from datetime import date

import pytest

from stacktest.calc.engine.evaluate_unit import evaluate_unit
from stacktest.calc.rules.sludge.analyses import judge_analyses
from tests.calc.rules.sludge.incinerators import incinerator, limits, runs
from tests.cases import statuses, value

ANALYSES = [
    {"date": "2026-01-06", "lead": "300", "arsenic": "<2"},
    {"date": "2026-01-20", "lead": "440"},
    {"date": "2026-02-03", "lead": "371"},
    {"date": "2025-12-02", "lead": "50"},
]


def judged(evaluation):
    return {verdict.title: (verdict.result.value, verdict.status) for verdict in evaluation.verdicts}


def test_each_month_is_judged_on_its_mean_against_the_stored_limit_unrounded():
    assert judged(judge_analyses({"sludge_lead": "370.5059"}, {"analyses": ANALYSES}, 2026)) == {
        "Lead in the sludge, January 2026": (370, "complies"),
        "Lead in the sludge, February 2026": (371, "exceeds"),
        "Arsenic in the sludge, January 2026": (2, "indeterminate"),
    }


def test_in_a_test_the_highest_month_decides_and_the_limit_stands_anyway():
    evaluation = incinerator(*runs("8"), inputs={"analyses": ANALYSES})
    assert judged(evaluation) == {
        "Lead in the sludge, February 2026, the highest month": (371, "exceeds"),
        "Arsenic in the sludge, January 2026": (2, "complies"),
    }
    assert limits(evaluation)["sludge_lead"].standing == "set"


@pytest.mark.parametrize("dated", [ANALYSES[:1], []])
def test_an_undated_sample_is_refused_not_dropped(dated):
    evaluation = judge_analyses({"sludge_lead": "370"}, {"analyses": [{"lead": "900"}, *dated]})
    assert [error.cell.path for error in evaluation.errors] == ["records.analyses.0.date"]
    assert evaluation.outcome != "complies"


@pytest.mark.parametrize(
    ("fired", "samples"), [("289.9", 1), ("290", 4), ("1499", 4), ("1500", 6), ("14999", 6), ("15000", 12)]
)
def test_the_amount_fired_sets_how_often_the_sludge_is_sampled(fired, samples):
    assert value(evaluate_unit("sludge", {}, {"fired": fired}, date(2026, 6, 1)), "samples_a_year") == samples


def test_a_metal_sampled_too_seldom_in_the_year_warns():
    evaluation = judge_analyses({}, {"fired": "200", "analyses": ANALYSES}, 2026)
    assert statuses(evaluation, "sampling_frequency") == ["pass", "pass", "warn", "warn", "warn"]


@pytest.mark.parametrize(
    ("months", "permit", "status"),
    [((1, 2, 3, 4), None, "warn"), ((3, 4, 9, 10), None, "pass"), ((6, 7), "2", "pass")],
)
def test_quarterly_means_one_in_each_quarter_unless_the_permit_says_otherwise(months, permit, status):
    analyses = [{"date": f"2026-{month:02}-05", "lead": "1"} for month in months]
    evaluation = judge_analyses({}, {"fired": "300", "permit_samples": permit, "analyses": analyses}, 2026)
    assert statuses(evaluation, "sampling_frequency")[0] == status
