"""What the agency decided is what every page, list and feed shows."""

import re

import pytest
from django.urls import reverse

from stacktest.review import changes, decisions, remarks
from stacktest.runs.limits import limits_in_force
from stacktest.runs.models import Test
from tests.api.calling import Caller
from tests.submitting import decided, submitted
from tests.world import signed_in

KILN = "cement-worked-75-percent"  # three runs that comply, and set a PM CPMS limit


def green(page):
    """The words of a page's green badges, leaving out a signed copy that is folded away."""
    shown = re.sub(r"<summary>The copy as it was signed.*", "", page.text, flags=re.S)
    return {word.strip() for word in re.findall(r'class="status good"><span[^>]*>.</span>([^<]*)', shown)}


def pages_of(test, submission):
    named = [reverse(name, args=[test.pk]) for name in ("runs:test", "runs:results", "review:submit")]
    return ["/", "/documents/", test.unit.get_absolute_url(), submission.get_absolute_url(), *named]


def cpms_limits(test):
    return [limit for limit in limits_in_force(test.unit) if limit.parameter == "pm_cpms"]


def with_run_rejected(world, test, decision):
    submission = submitted(world, test)
    assert cpms_limits(test)
    remarks.rule_on_run(submission, world.reviewer, test.runs.first().key, "rejected", "The train leaked.")
    decisions.decide(submission, world.reviewer, decision, "exceeds", "Too few valid runs.")
    return submission


@pytest.mark.parametrize("decision", ["approved", "deficient"])
def test_a_rejected_run_and_an_adverse_finding_show_on_every_page(world, decision):
    test = world.test(KILN)
    submission, client = with_run_rejected(world, test, decision), signed_in(world.certifier)
    for address in pages_of(test, submission):
        page = client.get(address)
        assert "Not in compliance" in page.text, address
        assert not [word for word in green(page) if word.startswith(("Approved", "Complies", "Set"))], address
    assert "Rejected by the agency" in client.get(test.get_absolute_url()).text
    assert "The train leaked." in client.get(test.runs.first().get_absolute_url()).text
    assert "Not in force" in client.get(test.unit.get_absolute_url()).text
    assert b"Not in compliance" in client.get("/documents/?export=csv").getvalue()
    assert not cpms_limits(test)


@pytest.mark.parametrize(
    ("decision", "finding", "outcome"),
    [("approved", "exceeds", "exceeds"), ("rejected", "information", "indeterminate")],
)
def test_a_decision_against_good_numbers_leaves_nothing_green(world, decision, finding, outcome):
    test = world.test(KILN)
    submission = decided(world, test, decision, finding, "The kiln ran at half load.")
    evaluation = Test.objects.get().evaluated()[1]
    assert {verdict.status for verdict in evaluation.verdicts} == {"indeterminate"}
    assert {limit.standing for limit in evaluation.operating_limits} == {"not set"}
    assert not cpms_limits(test)
    api = Caller(world.certifier)
    (result,) = api.items("results")
    assert (result["submitted"]["outcome"], result["standing"]["outcome"]) == ("complies", outcome)
    assert api.get(f"tests/{test.pk}/results").json()["outcome"] == outcome
    assert api.get(f"submissions/{submission.pk}/results").json()["outcome"] == "complies"


def test_a_plain_approval_is_green_and_sets_its_limit(world):
    test = world.test(KILN)
    decided(world, test, "approved", "complies")
    assert "Approved" in green(signed_in(world.certifier).get(test.get_absolute_url()))
    assert cpms_limits(test)


def test_starting_a_correction_does_not_bring_a_rejected_run_back(world):
    test = world.test(KILN)
    with_run_rejected(world, test, "approved")
    changes.reopen(test, world.tester, "To answer the agency")
    first, second, _ = test.runs.all()
    second.sheets["sheet"]["notes"] = "Rechecked."
    second.save()
    test = Test.objects.get()
    assert (test.evaluated()[1].set_aside, test.as_submitted()[1].set_aside) == ((first.key,), ())
