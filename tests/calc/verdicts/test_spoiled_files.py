"""Tests spoiled in one way each, and their sound controls. `expected.json` is model-labelled."""

import json
from pathlib import Path

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import read_test_file

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())["files"]


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_gets_its_verdict_and_its_number(name):
    case = EXPECTED[name]
    evaluation = evaluate(read_test_file((CASES / name).read_bytes()))
    (verdict,) = [each for each in evaluation.verdicts if each.id == case["look"]["verdict_id"]]
    judged = verdict.alternative if "alternative" in case["look"]["value"] else verdict
    right = case["right"]

    assert verdict.status in {"not complies": ("exceeds", "indeterminate")}.get(
        right["verdict"], [right["verdict"]]
    )
    if right["value"] is not None:
        assert float(judged.result.value) == pytest.approx(right["value"], rel=0.001)
    if case["kind"] == "adverse" and case["checks"]:
        assert {check.name for check in evaluation.findings} & set(case["checks"])
    if case["kind"] == "control":
        assert {check.name for check in evaluation.problems} <= {"qa_not_checked"}
