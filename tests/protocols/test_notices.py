import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from stacktest.accounts.models import Mail
from stacktest.documents.copies import extras_for
from stacktest.protocols.models import Notice, SetDays
from stacktest.protocols.models.notices import timing_of
from stacktest.protocols.services import create_test
from stacktest.review.services import reopen
from tests.protocols.drafts import drafted, in_days, noticed, unit_under
from tests.submitting import submitted
from tests.world import signed_in


@pytest.fixture
def protocol(world):
    return drafted(world, unit_under(world, "sludge"), "metals", start=in_days(world, 45))


def hint(world, unit, start, user=None, **more):
    url = reverse("protocols:last_day", args=[unit.pk])
    return signed_in(user or world.tester).get(url, {"planned_start": start, **more})


def test_picking_a_date_shows_the_last_day_and_warns_once_it_has_passed(world, protocol):
    unit = protocol.unit
    assert "was May 11, 2025, which has passed" in hint(world, unit, "2025-06-10").text
    assert "has passed" not in hint(world, unit, in_days(world, 30)).text
    assert "has passed" in hint(world, unit, in_days(world, 29)).text
    assert [hint(world, unit, typed).text for typed in ("", "soon", "0002-01-01")] == ["", "", ""]
    assert hint(world, unit, "2025-06-10", world.other_tester).status_code == 404


def test_a_permit_prevails_over_its_agency_and_the_agency_over_the_rule(world, protocol):
    unit, agency = protocol.unit, world.reviewer.organization
    SetDays.objects.create(agency=agency, rule_key="sludge", key="notice", days=40, authority="State rule")
    assert " May 1, 2025" in hint(world, unit, "2025-06-10").text
    SetDays.objects.create(unit=unit, key="notice", days=45, authority="Permit")
    assert "April 26, 2025" in hint(world, unit, "2025-06-10").text


def test_the_letter_encloses_the_protocol(world, protocol):
    submission = submitted(world, noticed(world, protocol, "2030-06-10"))
    pdf = submission.document.specific.render_pdf(submission.content, extras_for(submission))
    letter, enclosure, *_ = (
        " ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages
    )
    assert "will begin on June 10, 2030" in letter and "503.43(e)(3)(ii)" in letter and "Carl" in letter
    assert "Enclosure" in enclosure and "Purpose and source" in enclosure


@pytest.mark.parametrize(("ahead", "words"), [(30, "In time"), (29, "Late by 1 day")])
def test_a_late_notice_goes_and_is_recorded_as_late(world, protocol, ahead, words):
    notice = noticed(world, protocol, in_days(world, ahead))
    assert ("recorded as late" in signed_in(world.tester).get(notice.get_absolute_url()).text) == (
        ahead == 29
    )
    submission = submitted(world, notice)
    assert words in signed_in(world.tester).get(notice.get_absolute_url()).text
    assert words in signed_in(world.reviewer).get(submission.get_absolute_url()).text


def test_a_correction_stays_in_time_and_cannot_move_the_test(world, protocol):
    notice = noticed(world, protocol, in_days(world, 10))
    submitted(world, notice, in_days(world, -25))
    reopen(notice, world.tester, "Wrong telephone number")
    entries = {"title": "Notice", "planned_start": in_days(world, 11)}
    refusal = signed_in(world.tester).post(reverse("protocols:edit_notice", args=[notice.pk]), entries)
    assert "give notice of a new date" in refusal.text
    assert not timing_of(submitted(world, notice)).is_late


def test_moving_a_part_63_test_needs_a_reason_and_notice_before_the_old_date(world):
    protocol = drafted(world, unit_under(world, "cement", source="kiln"), "pm")
    test = create_test(protocol, world.tester)
    submitted(world, noticed(world, test, "2030-06-10"))
    assert "was given notice of this date" in hint(world, test.unit, "2030-06-10", plan=test.pk).text
    assert "is June 9, 2030" in hint(world, test.unit, "2030-07-01", plan=test.pk).text
    client, url = signed_in(world.tester), reverse("protocols:add_notice", args=[test.pk])
    assert "reason" in client.post(url, {"title": "N", "planned_start": "2030-07-01"}).context["form"].errors
    moved = noticed(world, test, "2030-07-01", reason="The fan failed")
    assert "would begin on June 10, 2030" in moved.freeze()["opening"]
    assert moved.freeze()["last_day"]["cite"] == "40 CFR 63.7(b)(2)"
    assert client.post(url, {"title": "N", "planned_start": "2030-08-01"}).url == moved.get_absolute_url()
    assert Notice.objects.count() == 2
    submitted(world, moved)
    test.refresh_from_db()
    assert test.planned_start.isoformat() == "2030-07-01"


def test_only_the_agency_says_that_it_will_observe(world, protocol):
    notice = noticed(world, protocol, in_days(world, 45))
    url = reverse("protocols:observe", args=[submitted(world, notice).pk])
    answer = {"will_observe": "True", "observer": "Rae and a trainee"}
    for user, status in (
        (world.tester, 403),
        (world.other_reviewer, 404),
        (world.reviewer, 302),
        (world.reviewer, 302),
    ):
        assert signed_in(user).post(url, answer).status_code == status
    assert "will observe the test: Rae and" in signed_in(world.tester).get(protocol.get_absolute_url()).text
    assert Mail.objects.filter(subject__startswith="Observer").count() == 2  # preparer and signer, once


@pytest.mark.parametrize(("sampled_in", "is_marked"), [(45, False), (46, False), (20, True)])
def test_a_test_made_on_a_day_that_its_notice_does_not_name_says_so(world, protocol, sampled_in, is_marked):
    submitted(world, noticed(world, protocol, in_days(world, 45), planned_end=in_days(world, 46)))
    test = create_test(protocol, world.tester)
    test.runs.update(sheets={"sheet": {"date": str(in_days(world, sampled_in))}})
    shown = signed_in(world.tester).get(test.get_absolute_url()).text
    assert ("which the notice does not name" in shown) is is_marked
