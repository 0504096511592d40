"""A claim holds wherever its detail goes, whenever it was made."""

import pytest
from django.urls import reverse

from stacktest.calc.trace.rounding import display
from stacktest.documents.copies import extras_of, working_copy
from stacktest.documents.models import Submission
from stacktest.documents.services import attach
from stacktest.facilities.models import Access
from stacktest.protocols.services import create_test, repeat_as_protocol, repeat_as_test
from stacktest.rendering.package import data_files
from stacktest.rendering.report import report_html
from stacktest.review import services
from stacktest.runs.models import Test
from tests.submitting import handed_over
from tests.world import signed_in

RATE = "process.production_rate"


@pytest.fixture
def test(world):
    return world.test("furnace-chromium")


def claim(user, address, **ticked):
    client = signed_in(user)
    seen = client.get(address).context["form"].initial["seen"]
    return client.post(address, ticked | {"seen": seen}, follow=True)


def page_of(test):
    return reverse("reports:confidential", args=[test.pk])


def public(document):
    copy = working_copy(type(document).objects.get(pk=document.pk))
    return document.public_copy(copy["content"], extras_of(copy))


def test_a_file_imported_after_a_claim_stays_out_however_it_is_marked(world, test):
    claim(world.tester, page_of(test), keys=[RATE])
    log = attach(test, world.tester, "log.csv", b"rates", topic="original")
    signed_in(world.tester).post(reverse("documents:edit_attachment", args=[log.pk]), {"topic": "process"})
    assert public(test)[1].attachments == ()
    claim(world.tester, page_of(test))
    assert public(test) is None


def test_a_repeat_keeps_the_claims_and_its_protocol_has_a_public_copy(world, test):
    test.unit.fuel = "MARKER coke"
    test.unit.save()
    claim(world.tester, page_of(test), keys=[RATE, "unit.fuel"])
    test = Test.objects.get()
    protocol = repeat_as_protocol(test, world.tester, "Again", None)
    for repeat in (repeat_as_test(test, world.tester, "Again", None), create_test(protocol, world.tester)):
        assert set(repeat.confidential) == {RATE, "unit.fuel"}
    assert ("MARKER" in str(protocol.freeze()), "MARKER" in str(public(protocol)[0])) == (True, False)


def test_the_certifier_claims_when_asked_to_sign(world, test):
    recipe = attach(test, world.tester, "recipe.txt", b"secret")
    first = services.hand_over(test, world.tester, note="Please sign")
    address = reverse("review:claim", args=[first.pk])
    assert signed_in(world.tester).get(address).status_code == 403
    claim(world.certifier, address)
    assert Submission.objects.get().document.status == "certifying"

    page = claim(world.certifier, address, keys=[RATE], attachments=[recipe.pk])
    old, new = Submission.objects.order_by("revision")
    assert (old.status, new.status, new.prepared_by) == ("withdrawn", "certifying", world.tester)
    assert (new.content["test"]["confidential"], new.copy["attachments"][0]["confidential"]) == ([RATE], True)
    assert "Certify revision 2" in page.text and "Please sign" in page.text
    services.certify(new, world.certifier, new.record_id)
    assert Test.objects.get().status == "submitted"


@pytest.mark.parametrize(
    ("example", "form", "unit", "still_warns"),
    [
        ("furnace-chromium", "results.per_production", "lb/ton", False),
        ("cement-kiln", "results.hourly", "lb/h", True),
    ],
)
def test_results_that_give_the_production_rate_away_can_be_withheld(world, example, form, unit, still_warns):
    test = world.test(example)
    assert "can be calculated" in claim(world.tester, page_of(test), keys=[RATE]).text
    assert "Check it above" in claim(world.tester, page_of(test), withhold=form).text
    page = claim(world.tester, page_of(test), keys=[RATE], withhold=form)
    assert ("can be calculated" in page.text) is still_warns

    def results(evaluation):
        rows = (
            row for table in evaluation.tables for row in table.rows if row.pollutant and row.unit == unit
        )
        return {figure.value for row in rows for figure in (*row.figures.values(), row.mean) if figure}

    content, extras = public(test)
    data, evaluation = content["redacted"]
    full = test.evaluated()[1]
    assert results(full) - {None} and results(evaluation) == {None}
    assert [each.result.value for each in evaluation.verdicts] == [
        each.result.value for each in full.verdicts
    ]
    files = data_files(data, evaluation, extras)
    printed = report_html(data, evaluation, extras) + files["ert.xml"].decode()
    others = {display(each.value) for each in full.figures.values() if each.value and each.unit != unit}
    shown = {display(value) for value in results(full) - {None}} - others  # a concentration may read the same
    whole = report_html(*test.evaluated(), extras)
    assert any(f">{text}<" in whole for text in shown)
    assert [text for text in shown if f">{text}<" in printed] == []


def test_another_firm_does_not_read_the_titles_of_discarded_drafts(world, test):
    Access.objects.create(facility=world.facility, firm=world.other_tester.organization)
    address, title = reverse("facilities:unit_history", args=[test.unit_id]), "MARKER trial"
    Test.objects.update(title=title)
    services.discard(Test.objects.get(), world.tester)
    readers = (world.tester, world.certifier, world.other_tester)
    assert [title in signed_in(each).get(address).text for each in readers] == [True, True, False]


def test_a_frozen_revision_marks_its_imported_file(world, test):
    claim(world.tester, page_of(test), keys=[RATE])
    attach(test, world.tester, "log.csv", b"rates", topic="original")
    assert handed_over(world, test).copy["attachments"][0]["confidential"]
