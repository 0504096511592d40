"""A test is evaluated at every keystroke, so each rule must cope with one that is barely begun."""

import json
from datetime import date

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluate_unit import evaluate_unit
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.rules import get_rule, rule_keys
from tests.cases import data_of, run

BATTERY = {"commenced": "2023-01-01", "plant_capacity": "50", "scrubber": True}
PERMIT = {"least_destruction": "95", "least_capture": "90", "least_overall": "85"}
PROFILES = [
    ("battery", BATTERY | {"facility": "lead_oxide"}),
    ("battery", BATTERY | {"facility": "paste_mixing", "all_paste_sources": True}),
    (
        "battery",
        BATTERY | {"facility": "other", "sharing": [{"facility": "other", "commenced": "1970-01-01"}]},
    ),
    (
        "battery",
        BATTERY | {"facility": "other", "sharing": [{"facility": "other", "commenced": "2000-01-01"}]},
    ),
    ("minerals", {"facility": "bin", "commenced": "2000-01-01", "exhaust": "scrubber"}),
    ("combustor", {"commenced": "2005-01-01", "charge_rate": "4", "carbon_injection": True}),
    ("coating", PERMIT | {"device": "catalytic", "concentrator": True, "capture_route": "liquid"}),
    ("coating", PERMIT | {"device": "adsorber", "capture_route": "gas"}),
    ("coating", PERMIT | {"device": "thermal", "expected_outlet": "80", "capture_route": "enclosure"}),
]


@pytest.mark.parametrize("laid_out", [False, True])
@pytest.mark.parametrize(("key", "profile"), PROFILES)
def test_empty_sheets_give_only_indeterminate_verdicts_and_set_nothing(key, profile, laid_out):
    rule = get_rule(key)
    requirements = rule.requirements(rule.profile(**profile), date.max)
    locations, runs = {}, {}
    for requirement in requirements:
        assert set(requirement.process_fields) <= set(rule.process.specs())
        assert set(requirement.input_fields) <= set(rule.inputs.specs())
        for site in requirement.sites * laid_out:
            name, method = f"{site.role} {site.stream}".strip(), (site.methods or requirement.methods)[0]
            locations[name] = {"name": name, "role": site.role, "stream": site.stream}
            runs[name, method] = [run(method, number, location=name) for number in (1, 2, 3)]
    data = data_of(
        *(each for series in runs.values() for each in series),
        rule=key,
        profile=profile,
        requirements=[requirement.key for requirement in requirements],
        locations=list(locations.values()),
    )
    evaluation = load_evaluation(json.loads(json.dumps(dump_evaluation(evaluate(data)))))

    assert {verdict.status for verdict in evaluation.verdicts} == {"indeterminate"}
    assert all(verdict.reasons for verdict in evaluation.verdicts)
    assert all(limit.standing != "set" for limit in evaluation.operating_limits)
    assert evaluation.errors == []


@pytest.mark.parametrize("key", rule_keys())
def test_a_unit_with_no_profile_or_records_has_no_errors(key):
    assert evaluate_unit(key, {}, {}, date(2026, 6, 1)).errors == []
