"""One protocol, one notice and one report for a job's units."""

import io
from datetime import timedelta

import pytest
from django.urls import reverse
from pypdf import PdfReader

from stacktest.deadlines.models import Deadline
from stacktest.deadlines.refresh import refresh
from stacktest.documents.models import Submission
from stacktest.editor.services import editing
from stacktest.facilities.models import Facility
from stacktest.jobs.services import run_queued
from stacktest.protocols.models import Notice, Protocol
from stacktest.review import decisions, services
from stacktest.trips.clones import clone_test
from stacktest.trips.selectors import documents_of
from tests.cases import example
from tests.protocols.drafts import in_days, noticed
from tests.submitting import approved, decided, submitted
from tests.trips.like_units import boiler, errors, opened, planned_job, sampled_job, statuses, take
from tests.world import PASSWORD, signed_in


def hand_over(world, trip, document_type):
    take(world.tester, trip, document_type, "hand-over", without_missing="on")


def send(world, trip, document_type):
    hand_over(world, trip, document_type)
    take(world.certifier, trip, document_type, "sign", agreed="on", password=PASSWORD)


def notice_deadlines(world, trip):
    for test in trip.tests:
        refresh(test.unit_id)
    rows = Deadline.objects.filter(viewer=world.tester.organization, kind="notice").order_by(
        "unit_name", "due"
    )
    return list(rows.values_list("unit_name", "due", "met_on"))


def test_one_protocol_and_one_notice_meet_each_units_deadline(world):
    trip, start, today = planned_job(world), in_days(world, 70), in_days(world, 0)
    trip.crew = "Ana Ruiz"
    trip.save()
    opened(world.tester, "write_protocol", trip).send(planned_start=start, schedule="East first, then West.")
    due = start - timedelta(60)  # 40 CFR 63.7(b)(1)
    assert notice_deadlines(world, trip) == [("East", due, None), ("West", due, None)]

    send(world, trip, "protocol")
    opened(world.tester, "write_notice", trip).send(remarks="Use the north gate.")
    send(world, trip, "notice")

    assert notice_deadlines(world, trip) == [("East", due, today), ("West", due, today)]
    received = Submission.objects.visible_to(world.reviewer)
    assert sorted(received.values_list("kind", "unit_name")) == [
        (kind, unit) for kind in ("notice", "protocol") for unit in ("East", "West")
    ]
    for each in received:
        assert all(text in str(each.content) for text in ("East first, then West.", "Crew', 'Ana Ruiz"))
    assert signed_in(world.reviewer).get(trip.get_absolute_url()).status_code == 404


def test_a_units_own_text_stays_and_a_later_unit_gets_the_shared_one(world):
    trip = planned_job(world)
    opened(world.tester, "write_protocol", trip).send(schedule="Two days.", deviations="A heated probe.")
    east, west = documents_of(trip, "protocol")
    Protocol.objects.filter(pk=east.pk).update(deviations="An unheated probe.")
    submitted(world, west)
    clone_test(trip.tests[0], world.tester, names=["North"])
    opened(world.tester, "write_protocol", trip).send(quality="Audited.")

    assert [(each.schedule, each.deviations, each.quality) for each in documents_of(trip, "protocol")] == [
        ("Two days.", "An unheated probe.", "Audited."),
        ("Two days.", "A heated probe.", ""),
        ("Two days.", "", "Audited."),
    ]
    assert [test.narratives.get("departures") for test in trip.tests] == ["A heated probe."] * 2 + [None]


def test_a_test_that_changed_after_its_protocol_was_drafted_is_pointed_out(world):
    trip, client = planned_job(world), signed_in(world.tester)
    opened(world.tester, "write_protocol", trip).send()
    page = reverse("trips:documents", args=[trip.pk, "protocol"])
    assert "Its test differs" not in client.get(page).text
    with editing(trip.tests[1], world.tester) as sheets:
        for column, text in {"pollutant": "Lead", "value": "2", "unit": "lb/h"}.items():
            sheets.set(f"limits.rows.0.{column}", text)

    assert "Its test differs" in client.get(page).text


def test_the_last_day_for_notice_is_that_of_the_unit_with_the_longest_period(world):
    permit_only = clone_test(boiler(world), world.tester, names=["Boiler 3"], same_job=False)[0]
    kiln = planned_job(world).tests[0]
    trip = sampled_job(world, permit_only, kiln)

    page = signed_in(world.tester).get(reverse("trips:write_notice", args=[trip.pk])).text
    assert reverse("protocols:last_day", args=[kiln.unit_id]) in page


def test_moving_the_job_needs_a_reason_and_moves_each_test_once_sent(world):
    trip, first, second = planned_job(world), in_days(world, 70), in_days(world, 80)
    opened(world.tester, "write_notice", trip).send(planned_start=first)
    send(world, trip, "notice")
    assert "change the date" in errors(opened(world.tester, "write_notice", trip).send())
    assert "Say why" in errors(opened(world.tester, "write_notice", trip).send(planned_start=second))
    assert Notice.objects.count() == 2

    for _ in range(2):
        opened(world.tester, "write_notice", trip).send(planned_start=second, reason="An outage.")
    assert [test.planned_start for test in trip.tests] == [first, first]
    send(world, trip, "notice")
    assert [test.planned_start for test in trip.tests] == [second, second] and Notice.objects.count() == 4


def test_a_notice_and_an_extension_from_before_the_protocol_still_count(world):
    trip, start, today = planned_job(world), in_days(world, 70), in_days(world, 0)
    east = trip.tests[0]
    submitted(world, noticed(world, east, start))
    until = in_days(world, 400)
    east.unit.extensions.create(key=f"report:{east.pk}", by_agency=True, until=until, agreed_on=today)
    opened(world.tester, "write_protocol", trip).send()

    assert [(unit, met_on) for unit, _, met_on in notice_deadlines(world, trip)] == [
        ("East", today),
        ("West", None),
    ]
    assert east.unit.deadlines.get(viewer=world.tester.organization, kind="report").due == until


def test_only_the_returned_unit_goes_again(world):
    trip = sampled_job(world, boiler(world, "A"), boiler(world, "B"))
    send(world, trip, "report")
    first, second = (test.latest for test in trip.tests)
    decisions.decide(first, world.reviewer, "approved", "information", "")
    decisions.decide(second, world.reviewer, "deficient", "indeterminate", "See run 2.")
    send(world, trip, "report")

    assert [(test.status, test.latest.revision) for test in trip.tests] == [("approved", 1), ("submitted", 2)]


def test_nothing_is_signed_unseen_or_with_a_wrong_password(world):
    trip = sampled_job(world, boiler(world, "A"), boiler(world, "B"))
    hand_over(world, trip, "report")
    page = opened(world.certifier, "step", trip, "report", "sign")
    assert page.url in page.client.get(trip.tests[0].latest.get_absolute_url()).text
    assert "not your password" in errors(page.send(agreed="on", password="wrong"))
    for user, step in ((world.tester, "sign"), (world.tester, "record-signature")):
        signed_in(user).post(
            reverse("trips:step", args=[trip.pk, "report", step]), page.values | {"agreed": "on"}
        )
    services.withdraw(trip.tests[1].latest, world.tester)
    hand_over(world, trip, "report")

    assert "has changed since" in errors(page.send(agreed="on", password=PASSWORD))
    assert statuses(trip) == ["certifying", "certifying"]


def test_a_unit_that_is_not_ready_holds_up_no_other(world):
    ready = boiler(world)
    clone_test(ready, world.tester, names=["Not sampled"])
    trip = sampled_job(world, ready)
    assert "Fix the items" in errors(opened(world.tester, "step", trip, "report", "hand-over").send())
    hand_over(world, trip, "report")

    assert statuses(trip) == ["certifying", "draft"]
    page = signed_in(world.tester).get(reverse("trips:documents", args=[trip.pk, "report"])).text
    assert "It cannot be built yet" in page and "Not sampled: " in page


def test_a_firm_alone_records_one_signature_and_one_sending_for_all_or_none(world):
    Facility.objects.update(keeper=world.tester.organization, agency=None, agency_name="The county")
    later = example("boiler-two-loads")["runs"]
    for run in later:
        run["sheet"]["date"] = "2026-05-20"
    trip = sampled_job(world, boiler(world, "A"), boiler(world, "B", runs=later))
    hand_over(world, trip, "report")
    early = opened(world.tester, "step", trip, "report", "record-signature").send(name="Pat", on="2026-05-15")
    assert errors(early).startswith("B: That date is before") and statuses(trip) == ["certifying"] * 2

    take(world.tester, trip, "report", "record-signature", name="Pat", on="2026-06-01")
    take(world.tester, trip, "report", "record-sending", on="2026-06-02", how="Portal")
    assert {(test.latest.signer_name, str(test.sent_on)) for test in trip.tests} == {("Pat", "2026-06-02")}


def built(world, trip, document_type, copy="full"):
    client = signed_in(world.tester)
    if copy == "full":
        client.post(reverse("trips:documents", args=[trip.pk, document_type]))
        run_queued(trip.pdfs.get(document_type=document_type).job)
    response = client.get(
        reverse("trips:download", args=[trip.pdfs.get(document_type=document_type).pk, copy])
    )
    return PdfReader(io.BytesIO(response.getvalue()))


def text_of(pages):
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def small(world, name, **changes):
    given = example("boiler-two-loads")
    runs = [run for run in given["runs"] if run["condition"] == "Full load" and run["method"] == "7E"]
    limits = {"rows": [{"pollutant": "Nitrogen oxides", "value": "90", "unit": "ppmvd"}]}
    return boiler(world, name, runs=runs, limits=limits, **changes)


@pytest.fixture
def pair(world):
    return small(world, "North"), small(world, "South", confidential=["unit.capacity"])


def test_the_one_report_marks_drafts_and_keeps_claims_from_the_public(world, pair):
    trip = sampled_job(world, *pair)
    pair[0].unit.capacity = ""
    pair[0].unit.save()
    approved(world, pair[0])
    full, public = built(world, trip, "report"), built(world, trip, "report", "public")

    starts = {
        each.title: full.get_destination_page_number(each) for each in full.outline if isinstance(each, dict)
    }
    north, south = starts["Part 1: North"], starts["Part 2: South"]
    front = text_of(full.pages[:north])
    assert "DRAFT: not every part is certified" in front and "Release only the public copy" in front
    assert "South: results against limits (draft)" in front and front.count("Complies") == 2
    assert "DRAFT" not in text_of(full.pages[north:south]) and "DRAFT" in text_of([full.pages[south]])
    assert "92 MMBtu" in text_of(full.pages) and "92 MMBtu" not in text_of(public.pages)
    links = [link.get_object()["/Dest"][0] for page in full.pages[south:] for link in page.annotations or ()]
    assert links and min(full.get_page_number(target.get_object()) for target in links) >= south

    with editing(pair[1].runs.all()[0], world.tester) as sheets:
        sheets.set("sheet.notes", "Rain.")
    stale = signed_in(world.tester).get(
        reverse("trips:download", args=[trip.pdfs.get().pk, "full"]), follow=True
    )
    assert "The job has changed since" in stale.text


def test_the_summary_never_shows_a_rejected_test_as_complying(world):
    trip = sampled_job(world, test := small(world, "North"))
    decided(world, test, "rejected", "indeterminate")

    summary = text_of(built(world, trip, "report").pages[1:2])
    assert "Rejected" in summary and "Complies" not in summary
