"""All of release 0.1.0's names stay, and no example's results change unless that is meant."""

import importlib
import json

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.methods import method_keys
from stacktest.formats.testfile import read_test_file
from stacktest.resources import EXAMPLES
from tests.cases import evaluated, run
from tests.releases.names import HERE, RESULTS, declared_names, results_of, sheet_fields

RELEASED = json.loads((HERE / "names-0.1.0.json").read_text())
RECORDED = json.loads(RESULTS.read_text())


def test_every_field_and_choice_is_still_read():
    now = sheet_fields()

    for name, fields in RELEASED["fields"].items():
        assert set(fields.split("|")) - set(now[name]) == set(), name


def test_every_figure_and_check_keeps_its_name():
    evaluations = [evaluate(read_test_file(path.read_bytes())) for path in EXAMPLES.glob("*.json")]
    for key in method_keys():
        evaluations.append(
            evaluated(run(key, **importlib.import_module(f"tests.method_cases.{key.lower()}").SHEET))
        )
    printed = {each.name for found in evaluations for each in (*found.figures.values(), *found.checks)}

    assert set(RELEASED["printed"]) - printed == set()
    assert set(RELEASED["declared"]) - declared_names() == set()


@pytest.mark.parametrize("name", RECORDED)
def test_an_example_gives_its_recorded_results(name):
    assert results_of(EXAMPLES / f"{name}.json") == RECORDED[name]
