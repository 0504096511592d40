import io
from datetime import date

import pytest
from django.urls import reverse
from pypdf import PdfReader

from stacktest.documents.copies import extras_for
from stacktest.editor.services import editing
from stacktest.history.models import Change
from stacktest.protocols.models import Protocol
from stacktest.protocols.services import create_test, repeat_as_protocol
from stacktest.review.decisions import decide
from stacktest.runs.models import Test
from stacktest.runs.services import void_run
from tests.protocols.drafts import drafted, unit_under
from tests.submitting import submitted
from tests.world import Sheet, signed_in


@pytest.fixture
def protocol(world):
    kiln = unit_under(world, "cement", source="kiln", inline_mill=True)
    return drafted(world, kiln, "pm", "dioxins", start="2025-06-10", planned_end="2025-06-11")


def page(protocol, name, *more):
    return reverse(f"protocols:{name}", args=[protocol.pk, *more])


def planned(protocol):
    return sorted(protocol.series.values_list("method", "condition", "runs"))


def protocol_deviations(test):
    return Test.objects.get(pk=test.pk).freeze().get("departures", [])


def test_a_draft_follows_a_corrected_profile(world, protocol):
    with editing(protocol.unit, world.tester) as sheets:
        sheets.set("profile.inline_mill", False)
    assert planned(protocol) == [("23", "normal", 3), ("5", "normal", 3)]


def test_the_rule_gives_the_runs_and_their_length(protocol):
    assert planned(protocol) == [
        (method, mill, 3) for method in ("23", "5") for mill in ("mill_off", "mill_on")
    ]
    assert {each["minutes"] for each in protocol.freeze()["series"] if each["method"] == "23"} == {180}


def test_only_those_who_work_at_the_facility_see_the_working_copy(world, protocol):
    for name in ("protocol", "plan", "limits", "add_series"):
        for user, status in ((world.certifier, 200), (world.reviewer, 404), (world.other_tester, 404)):
            assert signed_in(user).get(page(protocol, name)).status_code == status


def test_changing_the_requirements_keeps_runs_that_a_person_changed(world, protocol):
    client, series = signed_in(world.tester), protocol.series.get(method="23", condition="mill_on")
    entries = {"method": "23", "location": series.location_id, "condition": "mill_on", "runs": 4}
    client.post(page(protocol, "series", series.pk), entries)
    client.post(page(protocol, "plan"), {"title": "P", "covers_pm": "on", "method_pm": "5I"})
    assert planned(protocol) == [("23", "mill_on", 4), ("5I", "mill_off", 3), ("5I", "mill_on", 3)]


def test_a_permit_only_unit_chooses_freely_but_not_twice(world):
    unit = unit_under(world, "permit")
    stack, protocol, client = (
        unit.locations.create(name="Stack"),
        drafted(world, unit),
        signed_in(world.tester),
    )
    assert any(gap.blocking for gap in protocol.gaps())
    entries = {"method": "7E", "location": stack.pk, "condition": "normal", "runs": 3, "minutes": 60}
    assert client.post(page(protocol, "add_series"), entries).status_code == 302
    assert "planned already" in client.post(page(protocol, "add_series"), entries).text
    assert not any(gap.blocking for gap in protocol.gaps())


def test_fewer_runs_than_the_rule_asks_is_a_gap(world, protocol):
    signed_in(world.tester).post(page(protocol, "remove_series", protocol.series.filter(method="5")[0].pk))
    assert any("Particulate matter has 0 runs planned" in gap.text for gap in protocol.gaps())


def test_the_audit_sample_is_a_gap_until_answered(world, protocol):
    assert any("audit sample" in gap.text for gap in protocol.gaps())
    signed_in(world.tester).post(page(protocol, "section", "audit"), {"audit": "waived"})
    assert not any("audit sample" in gap.text for gap in Protocol.objects.get().gaps())


def test_a_text_follows_the_plan_until_it_is_rewritten(world, protocol):
    client, url = signed_in(world.tester), page(protocol, "section", "purpose")
    client.post(url, {"purpose": client.get(url).context["form"]["purpose"].value()})
    assert Protocol.objects.get().purpose == ""
    client.post(url, {"purpose": "<b>Annual</b>"})
    assert "&lt;b&gt;Annual" in client.get(protocol.get_absolute_url()).text


def test_the_agency_sends_back_a_section_and_nothing_changes_meanwhile(world, protocol):
    submission, client = submitted(world, protocol), signed_in(world.tester)
    assert "cannot be changed" in client.post(page(protocol, "section", "quality"), {"quality": "None"}).text
    assert client.post(page(protocol, "remove_series", protocol.series.first().pk)).status_code == 409
    assert "Operating conditions" in signed_in(world.reviewer).get(submission.get_absolute_url()).text
    decide(submission, world.reviewer, "deficient", sections={"operation": "State the feed rate."})
    assert "State the feed rate." in client.get(protocol.get_absolute_url()).text


def test_the_pdf_has_every_section_and_the_signature(world, protocol):
    submission = submitted(world, protocol)
    pdf = protocol.render_pdf(submission.content, extras_for(submission))
    text = " ".join(each.extract_text() for each in PdfReader(io.BytesIO(pdf)).pages)
    assert all(title in text for title in protocol.review_sections().values())
    assert "June 10 to 11, 2025" in text and "Signed electronically" in text


def test_the_test_is_created_once_with_the_plan_and_no_deviation(world, protocol):
    client = signed_in(world.tester)
    Sheet(client, page(protocol, "limits")).type("choices.rounding", "none", was="memo")
    assert client.post(page(protocol, "create_test")).url == client.post(page(protocol, "create_test")).url
    test = Test.objects.get()
    assert (test.runs.count(), test.requirements, test.planned_start) == (
        12,
        ["pm", "dioxins"],
        date(2025, 6, 10),
    )
    assert test.sheet("choices").rounding == "none"
    assert protocol_deviations(test) == []


def test_deviations_are_listed_on_the_page_and_frozen_for_the_report(world, protocol):
    submitted(world, protocol)
    test = create_test(protocol, world.tester)
    times = {"date": "2025-06-12", "start": "08:00"}
    for run in test.runs.all():
        short = (run.method, run.condition, run.number) == ("23", "mill_on", 1)
        run.sheets = {"sheet": times | {"end": "10:59" if short else "11:00"}}
        run.save()
    void_run(test.runs.get(method="5", condition="mill_off", number=2), world.tester, "Filter torn")
    with editing(test, world.tester) as sheets:
        sheets.set("choices.non_detects", "half")
    listed = protocol_deviations(test)
    expected = [
        "Sampling was on June 12, 2025; the protocol has June 10 to 11, 2025.",
        "raw mill off: 2 runs, where the protocol has 3.",
        "lasted 179 min, short of the planned 180.",
        "was voided: Filter torn.",
        "“at half the detection limit”, where the protocol has “as zero”.",
    ]
    assert len(listed) == len(expected) and all(map(str.endswith, listed, expected)), listed
    assert expected[0] in signed_in(world.tester).get(test.get_absolute_url()).text
    assert list(extras_for(submitted(world, test)).protocol_deviations) == listed


def test_a_repeat_copies_the_plan_and_nothing_measured_or_signed(world):
    earlier = world.test("sludge-incinerator")
    submitted(world, earlier)
    entries = {"planned_start": "2030-05-01", "begin_with": "test"}
    assert signed_in(world.other_tester).post(page(earlier, "repeat"), entries).status_code == 404
    signed_in(world.tester).post(page(earlier, "repeat"), entries)
    direct = Test.objects.latest("pk")
    by_protocol = create_test(repeat_as_protocol(earlier, world.tester, "Again", None), world.tester)
    for test in (direct, by_protocol):
        assert (test.status, test.sent_on, test.requirements) == ("draft", None, earlier.requirements)
        runs = [sorted(each.runs.values_list("method", "location", "number")) for each in (test, earlier)]
        assert runs[0] == runs[1]
        assert not any(run.is_started for run in test.runs.all())
        assert not test.submissions.exists() and not test.attachments.exists()
        assert test.sheet("inputs").lead_naaqs == earlier.sheet("inputs").lead_naaqs
        assert earlier.sheet("inputs").dispersion_factor and test.sheet("inputs").dispersion_factor is None
        assert not Change.objects.filter(trail=test.trail, what__startswith="Revision").exists()
