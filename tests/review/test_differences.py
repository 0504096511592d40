from decimal import Decimal

from stacktest.documents.services import attach
from stacktest.review import decisions
from stacktest.review.differences import _plain
from tests.modeling_documents import limits_of, modeling_of
from tests.protocols.drafts import drafted, in_days, noticed, unit_under
from tests.submitting import returned, submitted
from tests.world import signed_in


def corrected(world, correct):
    returned(world, test := world.test("battery-lead-oxide"))
    run = test.runs.first()
    correct(test, run.sheets["sheet"])
    run.save()
    second = submitted(world, test)
    assert second.assigned_to == world.reviewer
    return signed_in(world.reviewer).get(f"/submissions/{second.pk}/changes/").context


def test_a_changed_value_is_named_with_its_unit_and_its_effect_on_the_result(world):
    page = corrected(world, lambda test, sheet: sheet.update(barometric="28.00"))
    ((where, what, old, new),) = page["page"]
    assert (where, what, new) == ("Method 12 run 1, Mill baghouse", "Barometric pressure", "28.00 in. Hg")
    assert Decimal(old.split()[0]) > 28
    verdict = page["effects"][0]
    # A lower pressure means less gas sampled for the same catch.
    assert verdict.changed and verdict.after.figure.value > verdict.before.figure.value


def test_a_removed_row_does_not_make_the_later_rows_look_changed(world):
    page = corrected(world, lambda test, sheet: sheet["readings"].pop(2))
    assert len(page["page"]) > 1
    assert all("row 3 (removed)" in change.what and change.new == "" for change in page["page"])


def test_runs_descriptions_and_attachments_are_compared_too(world):
    def correct(test, sheet):
        attach(test, world.tester, "lab.txt", b"12.3 mg", topic="laboratory")
        test.runs.filter(number=2, location__name="Mill baghouse").update(void_reason="Lost")
        test.runs.filter(number=3, location__name="Mill baghouse").delete()
        world.facility.frs_id = "110000000001"
        world.facility.save()

    assert {change[:2] for change in corrected(world, correct)["page"]} == {
        ("Attachments", "lab.txt"),
        ("Method 12 run 2, Mill baghouse", "Reason for voiding it"),
        ("Method 12 run 3, Mill baghouse", "Removed"),
        ("", "Facility: FRS ID"),
    }


def test_an_unchanged_resubmission_shows_no_change(world):
    page = corrected(world, lambda test, sheet: None)
    assert not list(page["page"])
    assert [effect.changed for effect in page["effects"]] == [False]


def test_what_has_no_sheet_is_compared_by_its_keys():
    old = {"first_day": "2026-03-01", "methods": ["5", "29"], "runs": 0}
    new = {"first_day": "2026-03-08", "methods": ["3A", "5", "29"], "runs": None}
    assert [change[1:] for change in _plain("", "", old, new)] == [
        ("First day", "2026-03-01", "2026-03-08"),
        ("Methods, item 1", "", "3A"),
        ("Runs", "0", ""),
    ]


def resent(world, document):
    submission = submitted(world, type(document).objects.get(pk=document.pk))
    page = signed_in(world.reviewer).get(f"/submissions/{submission.pk}/changes/").context
    return submission, list(page["page"]), page["effects"]


def test_a_models_and_its_limits_changes_are_named_in_words(world):
    submitted(world, test := world.test("sludge-worked-limits"))
    returned(world, modeling := modeling_of(world, test.unit))
    returned(world, limits := limits_of(world, modeling, test))
    modeling.sheets["typed"]["dispersion_factor"] = "6.8"
    modeling.save(update_fields=["sheets"])
    _, ((where, what, old, new),), _ = resent(world, modeling)
    assert (where, old[:3], new[:3]) == ("Typed result", "3.4", "6.8") and "ispersion factor" in what

    submission, found, effects = resent(world, limits)
    assert found[0][1:] == ("Dispersion modeling", "The modeling (revision 1)", "The modeling (revision 2)")
    assert round(effects[0].before.figure.value / effects[0].after.figure.value, 9) == 2
    decisions.decide(submission, world.reviewer, "approved", "information")
    assert submission.status == "approved"


def test_a_protocols_and_a_notices_changes_are_named_in_words(world):
    unit = unit_under(world, "cement")
    protocol = drafted(world, unit, "pm", start=in_days(world, 90))
    returned(world, protocol)
    protocol.schedule = "Two days."
    protocol.save(update_fields=["schedule"])
    assert [(*change[:2], change.new) for change in resent(world, protocol)[1]] == [
        ("Schedule", "Text", "Two days.")
    ]

    returned(world, notice := noticed(world, protocol, in_days(world, 90)))
    notice.remarks = "Sign in at the gate."
    notice.save(update_fields=["remarks"])
    assert [change[:2] for change in resent(world, notice)[1]] == [("Letter", "Closing")]
