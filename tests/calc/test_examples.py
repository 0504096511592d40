import json

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.formats.testfile import read_test_file, write_test_file
from stacktest.resources import EXAMPLES


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_is_possible_credited_and_survives_storage(path):
    data = read_test_file(path.read_bytes())
    evaluation = evaluate(data)
    stored = json.dumps(dump_evaluation(evaluation))

    assert data.credit
    assert evaluation.errors == []
    assert read_test_file(write_test_file(data)) == data
    assert json.dumps(dump_evaluation(load_evaluation(json.loads(stored)))) == stored
