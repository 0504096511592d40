import json
from datetime import date

import pytest

from stacktest.formats.testfile import load_test
from tests.cases import example
from tests.submitting import decided, submitted
from tests.world import signed_in


def a_year_earlier(world, test):
    """The same test, but for its dates and a lead analysis of 300 mg/kg."""
    text = json.dumps(example("sludge-worked-limits")).replace("2026-", "2025-").replace('"236"', '"300"')
    earlier = world.test(load_test(json.loads(text)))
    assert earlier.unit == test.unit
    return earlier


def test_limits_and_results_appear_once_the_test_is_sent(world):
    test, client = world.test("sludge-worked-limits"), signed_in(world.tester)
    page = client.get(test.unit.get_absolute_url())
    assert "370.51" not in page.text and page.context["trends"] == []
    submitted(world, test)
    submitted(world, a_year_earlier(world, test))
    page = client.get(test.unit.get_absolute_url())
    assert page.text.count("at most 370.51 mg/kg") == 1 and "Test of March 24, 2026" in page.text
    lead = page.context["trends"][0]
    assert [(result.day, result.verdict["value"]) for result in lead.results] == [
        (date(2025, 3, 24), pytest.approx(300)),
        (date(2026, 3, 24), pytest.approx(236)),
    ]


def test_a_rejected_test_is_not_charted(world):
    test = world.test("sludge-worked-limits")
    decided(world, test, "rejected")
    assert signed_in(world.tester).get(test.unit.get_absolute_url()).context["trends"] == []
