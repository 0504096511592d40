from datetime import date

import pytest
from django.urls import reverse

from stacktest.documents.copies import extras_of, working_copy
from stacktest.editor.services import editing
from stacktest.errors import Refusal
from stacktest.modeling.models import SiteChange, SludgeLimits
from stacktest.review import decisions, remarks
from stacktest.review.services import reopen
from stacktest.runs.limits import limits_in_force
from tests import libreoffice
from tests.modeling_documents import limits_of, modeling_of, pdf_text
from tests.submitting import decided, handed_over, submitted
from tests.world import signed_in

LEAD, ARSENIC, CHROMIUM = 370.5059, 1817.949, 52488.34  # at a factor of 3.4


@pytest.fixture
def test(world):
    return world.test("sludge-worked-limits")


def fresh(document):
    return type(document).objects.get(pk=document.pk)


def found(limits, key="value"):
    return {entry["name"]: entry[key] for entry in fresh(limits).freeze()["evaluation"]["operating_limits"]}


def lead_on(unit, day):
    (limit,) = (
        each for each in limits_in_force(unit) if each.parameter == "sludge_lead" and each.in_force(day)
    )
    return float(limit.value)


def test_a_model_and_a_test_are_joined(world, test):
    client, url = signed_in(world.tester), reverse("modeling:add_limits", args=[test.unit_id])
    assert "still needs" in client.get(url).text
    modeling = modeling_of(world, test.unit)
    page = client.post(url, {"title": "L", "modeling_used": modeling.pk, "test_used": test.pk}, follow=True)
    limits = SludgeLimits.objects.get()
    values = [found(limits)[f"sludge_{metal}"] for metal in ("lead", "arsenic", "chromium")]
    assert values == pytest.approx([LEAD, ARSENIC, CHROMIUM], rel=1e-6)
    lead = page.context["evaluation"].operating_limits[0].figure
    assert "Eq. 4" in client.get(page.context["figure_url"], {"id": lead.id}).text
    assert "0.15 µg/m³, 40 CFR 50.16" in page.text
    assert sum("still a draft" in gap.text for gap in limits.gaps()) == 2
    for user in (world.other_tester, world.reviewer):
        assert signed_in(user).get(limits.get_absolute_url()).status_code == 404


def test_the_frozen_copy_counts_while_its_document_is_corrected(world, test):
    modeling = modeling_of(world, test.unit)
    submitted(world, modeling)
    reopen(modeling, world.tester, "A slip")
    with editing(modeling, world.tester) as sheets:
        sheets.set("typed.dispersion_factor", "99")
    limits = limits_of(world, modeling, test)
    assert found(limits)["sludge_lead"] == pytest.approx(LEAD)
    assert any("being corrected" in gap.text for gap in fresh(limits).gaps())


def test_a_wrong_modeled_height_makes_the_limits_provisional(world, test):
    limits = limits_of(world, modeling_of(world, test.unit, modeled="45"), test)
    assert set(found(limits, "standing").values()) == {"provisional"}


def test_limits_with_no_factor_or_a_rejected_model_cannot_go(world, test):
    with pytest.raises(Refusal, match="Dispersion factor"):
        handed_over(world, limits_of(world, modeling_of(world, test.unit, factor=None), test))
    rejected = modeling_of(world, test.unit)
    decided(world, rejected, "rejected")
    with pytest.raises(Refusal, match="rejected"):
        handed_over(world, limits_of(world, rejected, test))


@pytest.mark.parametrize(("modeled_on", "in_april"), [(date(2026, 3, 3), LEAD / 2), (date(2026, 6, 1), LEAD)])
def test_submitted_limits_replace_those_of_their_test(world, test, modeled_on, in_april):
    limits = limits_of(world, modeling_of(world, test.unit, factor="6.8", on=modeled_on), test)
    submitted(world, limits)
    submitted(world, test)
    assert lead_on(test.unit, date(2026, 4, 1)) == pytest.approx(in_april)
    assert lead_on(test.unit, date(2026, 6, 2)) == pytest.approx(LEAD / 2)
    assert "replace those in the test report" in signed_in(world.tester).get(limits.get_absolute_url()).text


def test_a_significant_change_marks_the_limits_until_later_ones_are_sent(world, test):
    client, unit = signed_in(world.tester), test.unit
    old = limits_of(world, modeling_of(world, unit), test)
    submitted(world, test)
    submitted(world, old)
    change = {"changed_on": "2026-07-01", "description": "A taller building", "needs": "model"}
    client.post(reverse("modeling:site_changes", args=[unit.pk]), change)
    elsewhere = (reverse("runs:results", args=[test.pk]), reverse("monitoring:limits", args=[unit.pk]))
    for url in (unit.get_absolute_url(), old.get_absolute_url(), *elsewhere):
        assert "need a new dispersion model." in client.get(url).text
    later = modeling_of(world, unit, factor="5", on=date(2026, 8, 1))
    submitted(world, later)
    assert "need a new limits submission" in client.get(unit.get_absolute_url()).text
    submitted(world, limits_of(world, later, test))
    assert "A taller building" not in client.get(unit.get_absolute_url()).text
    assert "A taller building" in client.get(old.get_absolute_url()).text


def test_a_new_model_does_not_answer_for_a_new_test(world, test):
    change = SiteChange.objects.create(
        unit=test.unit, changed_on=date(2026, 7, 1), description="New scrubber"
    )
    later = modeling_of(world, test.unit, on=date(2026, 8, 1))
    limits = limits_of(world, later, test)
    assert any("need a new performance test" in gap.text for gap in limits.gaps())
    for document in (test, later, limits):
        submitted(world, document)
    assert change.still_needs == "a new performance test"
    remove = reverse("modeling:remove_site_change", args=[change.pk])
    assert signed_in(world.other_tester).post(remove).status_code == 404
    signed_in(world.certifier).post(remove)
    assert not SiteChange.objects.exists()


def test_the_workbooks_work_their_figures_out(world, test, tmp_path):
    structures = [{"height": "40", "width": "30", "distance": "50"}]
    modeling = modeling_of(world, test.unit, modeled="85", actual_height="100", structures=structures)
    books = {}
    for document in (modeling, limits_of(world, modeling, test)):
        copy = working_copy(document)
        books[document.kind] = document.render_files(copy["content"], extras_of(copy))["workbook.xlsx"]
    worked = libreoffice.recalculate(books, tmp_path)
    assert {row[0]: row[1] for row in worked["modelling"]["Results"]}["Creditable stack height"] == 85
    limits = {row[0]: row[1] for row in worked["sludgelimits"]["Limits"]}
    assert limits["Lead limit in the sludge"] == pytest.approx(LEAD)
    assert sum("86400" in formula for formula in libreoffice.formulas(books["sludgelimits"])) == 5


def test_a_confidential_feed_rate_stays_out_of_the_public_copy(world, test):
    test.confidential = ["inputs.site_feed_rate"]
    test.save()
    limits = limits_of(world, modeling_of(world, test.unit), test)
    copy = working_copy(limits)
    full = (copy["content"], extras_of(copy))
    for (content, extras), shown in ((full, True), (limits.public_copy(*full), False)):
        text = pdf_text(limits.render_pdf(content, extras))
        cells = str(libreoffice.values(limits.render_files(content, extras)["workbook.xlsx"]))
        assert "370.506" in text
        assert ("12.86" in text, "12.86" in cells) == (shown, shown)


def test_a_run_that_the_agency_rejected_does_not_count(world, test):
    submission = submitted(world, test)
    remarks.rule_on_run(submission, world.reviewer, "metals-2", "rejected", "The train leaked.")
    decisions.decide(submission, world.reviewer, "approved", "information")
    limits = limits_of(world, modeling_of(world, test.unit), test)
    assert found(limits, "standing")["sludge_lead"] == "provisional"
    assert found(limits)["sludge_lead"] == pytest.approx(LEAD * 8 / 7.5)  # the average of 93% and 92%


def lead_limits(unit):
    return [each for each in limits_in_force(unit) if each.parameter == "sludge_lead"]


def sent_with_a_laxer_model(world, test):
    """The model's factor is half the test's own, so its limits are twice as high."""
    modeling = modeling_of(world, test.unit, factor="1.7")
    sent = submitted(world, modeling), submitted(world, test)
    limits = limits_of(world, fresh(modeling), fresh(test))
    submitted(world, limits)
    assert [(float(each.value), each.caution) for each in lead_limits(test.unit)] == [
        (pytest.approx(2 * LEAD), "")
    ]
    return *sent, limits


def test_limits_fall_with_their_model(world, test):
    model, _, limits = sent_with_a_laxer_model(world, test)
    decisions.decide(model, world.reviewer, "rejected", "information", "Wrong weather data.")
    assert lead_on(test.unit, date(2026, 4, 1)) == pytest.approx(LEAD)
    client = signed_in(world.certifier)
    for url in ("/", test.unit.get_absolute_url(), limits.get_absolute_url()):
        assert "Not in force" in client.get(url).text
    shown = client.get(limits.get_absolute_url()).context["evaluation"].operating_limits
    assert {limit.standing for limit in shown} == {"not set"}


@pytest.mark.parametrize("whole", [True, False])
def test_limits_fall_with_their_test_or_one_of_its_runs(world, test, whole):
    _, sent, _ = sent_with_a_laxer_model(world, test)
    if not whole:
        remarks.rule_on_run(sent, world.reviewer, "metals-2", "rejected", "The train leaked.")
    decisions.decide(sent, world.reviewer, "rejected" if whole else "approved", "information", "See above.")
    assert lead_limits(test.unit) == []


def test_a_corrected_model_puts_its_limits_in_doubt(world, test):
    model, *_ = sent_with_a_laxer_model(world, test)
    modeling = fresh(model.document)
    reopen(modeling, world.tester, "A slip")
    with editing(modeling, world.tester) as sheets:
        sheets.set("typed.dispersion_factor", "9")
    submitted(world, modeling)
    assert "has since changed" in lead_limits(test.unit)[0].caution


def test_a_tests_own_limits_fall_with_the_model_whose_factor_it_took(world, test):
    submitted(world, test)
    decided(world, modeling_of(world, test.unit, factor="9"), "rejected")
    assert lead_limits(test.unit)
    decided(world, modeling_of(world, test.unit, factor="3.40"), "rejected")
    assert lead_limits(test.unit) == []


def test_limits_from_an_undated_model_cannot_go(world, test):
    with pytest.raises(Refusal, match="no completion date"):
        handed_over(world, limits_of(world, modeling_of(world, test.unit, on=None), test))


def test_limits_sent_before_their_sources_are_in_doubt_until_those_follow(world, test):
    modeling = modeling_of(world, test.unit)
    submitted(world, limits_of(world, modeling, test))
    assert "has not gone to the agency" in lead_limits(test.unit)[0].caution
    submitted(world, modeling)
    submitted(world, test)
    assert [each.caution for each in lead_limits(test.unit)] == [""]
