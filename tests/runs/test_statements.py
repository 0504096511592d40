"""Pointing to the attachment that holds a QA record or an approval, from the draft to the reviewer."""

import pytest
from django.urls import reverse

from stacktest.documents.services import attach
from stacktest.formats.testfile import load_test
from stacktest.review import remarks
from stacktest.review.checklist import TO_LOOK_AT, checklist
from stacktest.review.results import SubmissionResults
from stacktest.runs.file_import import store_test
from tests.cases import example
from tests.submitting import submitted
from tests.world import signed_in

SENSOR = "Method 12: Stack thermocouple against the reference"


def stored(world, **changes):
    file = example("battery-lead-oxide")
    for run in file["runs"]:
        run["sheet"] |= changes
    test = store_test(load_test(file), world.tester, world.facility)
    return test, attach(test, world.tester, "<b>QA</b>.txt", b"Invented records")


def point(world, test, kind, *covers, pages="4-6"):
    entries = {"covers": covers, "attachment": test.attachments.get().name, "pages": pages}
    return signed_in(world.tester).post(reverse("runs:add_statement", args=[test.pk, kind]), entries)


def answers(test):
    return str(test.evaluated()[1].answers)


@pytest.fixture
def lacking(world):
    return stored(world, sensor_reading=None, field_balance_error=None)


def test_one_statement_covers_a_series_while_its_file_is_attached(world, lacking):
    test, attachment = lacking
    assert answers(test) == "Within the limit; 2 QA records lacking"

    point(world, test, "record", SENSOR)
    assert answers(test) == "Within the limit; 1 QA record lacking"
    point(world, test, "record", "Method 12: Field balance check")
    assert answers(test) == "Complies: within the limit; QA criteria met"

    attachment.delete()
    page = signed_in(world.tester).get(reverse("runs:checks", args=[test.pk])).text
    assert answers(test) == "Within the limit; 2 QA records lacking"
    assert "No attachment has this name" in page
    assert "<b>QA" not in page


def test_a_statement_is_made_once_needs_its_page_and_can_be_withdrawn(world, lacking):
    test, _ = lacking

    assert "This field is required" in point(world, test, "record", SENSOR, pages=" ").text
    point(world, test, "record", SENSOR)
    assert "settled meanwhile" in point(world, test, "record", SENSOR).text
    signed_in(world.tester).post(reverse("runs:remove_statement", args=[test.pk, test.statements.get().pk]))
    assert answers(test) == "Within the limit; 2 QA records lacking"


def test_an_approval_covers_only_the_deviation_that_it_names(world):
    test, _ = stored(world, pitot_leak_passed=False)
    form = (
        signed_in(world.tester).get(reverse("runs:add_statement", args=[test.pk, "approval"])).context["form"]
    )
    first, *others = form.groups

    point(world, test, "approval", first)
    assert answers(test) == "Within the limit; 1 criterion missed, 1 deviation accepted"
    point(world, test, "approval", *others)
    assert answers(test) == "Complies: within the limit; 1 deviation accepted"


def test_the_reviewer_sees_both_answers_and_is_asked_to_look(world, lacking):
    test, attachment = lacking
    point(world, test, "record", SENSOR)
    submission = submitted(world, test)
    asked = [item for item in checklist(SubmissionResults(submission)) if item.topic.group == TO_LOOK_AT]
    queue = signed_in(world.reviewer).get(reverse("review:queue")).text

    assert [item.topic.question for item in asked] == [
        f"Does {attachment.name}, pages 4-6 hold these records, and do they meet the method?",
        "Field balance check (Method 12): is the record attached, and sound?",
    ]
    assert {item.answer for item in asked} == {""}
    remarks.answer_topics(submission, world.reviewer, {asked[0].topic.key: ("yes", "Seen")})
    assert checklist(SubmissionResults(submission))[0].answer == "yes"
    assert "Within the limit</span> <small>1 QA record lacking" in queue


def test_statements_travel_in_the_test_file(world, lacking):
    test, _ = lacking
    point(world, test, "record", SENSOR)

    copy = store_test(test.data(), world.tester, world.facility)

    assert answers(copy) == "Within the limit; 2 QA records lacking"  # until its file is attached there too
    attach(copy, world.tester, test.attachments.get().name, b"Invented records")
    assert answers(copy) == "Within the limit; 1 QA record lacking"


def test_the_reviewer_accepts_a_blank_record_once_for_all_its_runs(world):
    submission = submitted(world, stored(world, field_balance_error=None)[0])
    first, *others = SubmissionResults(submission).obstacles
    page = signed_in(world.reviewer).get(f"/submissions/{submission.pk}/review/").text
    assert (len(others), page.count("Field balance check")) == (5, 1)

    remarks.rule_on_check(submission, world.reviewer, first.id, "Seen on site")
    assert SubmissionResults(submission).reviewed.outcome == "complies"
    remarks.rule_on_check(submission, world.reviewer, first.id, "")
    assert not any(check.accepted for check in SubmissionResults(submission).obstacles)
