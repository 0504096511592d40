"""What `calc` and `package` share: from a file to its evaluation."""

from pathlib import Path

from stacktest.calc.evaluate import evaluate
from stacktest.calc.evaluation import Evaluation
from stacktest.calc.testdata import TestData
from stacktest.errors import Refusal
from stacktest.formats.inputs import read_test
from stacktest.formats.summary import finding_text


def evaluate_file(path: Path) -> tuple[TestData, Evaluation]:
    """Refuses a test with an impossible entry."""
    data = read_test(path.read_bytes(), path.name)
    evaluation = evaluate(data)
    if evaluation.errors:
        raise Refusal("\n".join(finding_text(check, evaluation) for check in evaluation.errors))
    return data, evaluation
