import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import read_test_file
from stacktest.resources import EXAMPLES
from stacktest.web.tags import runs_behind


@pytest.mark.parametrize(
    ("example", "conditions"),
    [("cement-worked-75-percent", [""]), ("cement-worked-mill", ["raw mill on", "raw mill off"])],
)
def test_a_verdict_shows_its_runs_and_not_their_mean_again(example, conditions):
    data = read_test_file((EXAMPLES / f"{example}.json").read_bytes())
    groups = runs_behind(evaluate(data).verdicts[0].result)
    assert [(condition, len(runs)) for condition, runs in groups] == [(each, 3) for each in conditions]
    assert [run.scope.run for _, runs in groups for run in runs] == [
        run.id for run in data.runs if run.method == "5"
    ]
