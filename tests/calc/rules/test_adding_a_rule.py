import re
from pathlib import Path

import pytest

from stacktest.calc.rules import get_rule, permit
from tests.cases import evaluated, typed

PAGE = Path(__file__).parents[3] / "docs" / "rules" / "adding-a-rule.md"


@pytest.fixture
def documented_rule(monkeypatch):
    """The manual's example, standing in for the rule that has no requirements."""
    module = {"__name__": __name__}
    exec(re.search(r"```python\n(.*?)```", PAGE.read_text(), re.S)[1], module)
    monkeypatch.setattr(permit, "RULE", module["RULE"])
    get_rule.cache_clear()
    yield
    get_rule.cache_clear()


def test_the_rule_in_the_manual_gives_a_verdict_and_an_operating_limit(documented_rule):
    sheet = {"minutes": "120", "volume": "65", "process": {"pressure_drop": "5"}}
    runs = [typed(number, "PM", "30", "mg/dscm", **sheet) for number in (1, 2, 3)]
    evaluation = evaluated(*runs, requirements=["pm"])
    (limit,) = evaluation.operating_limits
    assert (evaluation.outcome, limit.figure.value, limit.standing) == ("complies", 4, "set")
