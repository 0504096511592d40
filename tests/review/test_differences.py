from decimal import Decimal

from stacktest.documents.attaching import attach
from stacktest.review.differences import _plain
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
        test.runs.filter(number=2, location__name="Mill baghouse").update(set_aside="Lost")
        test.runs.filter(number=3, location__name="Mill baghouse").delete()
        world.facility.frs_id = "110000000001"
        world.facility.save()

    assert {change[:2] for change in corrected(world, correct)["page"]} == {
        ("Attachments", "lab.txt"),
        ("Method 12 run 2, Mill baghouse", "Reason for setting it aside"),
        ("Method 12 run 3, Mill baghouse", "Removed"),
        ("", "Facility: FRS ID"),
    }


def test_an_unchanged_resubmission_shows_no_change(world):
    page = corrected(world, lambda test, sheet: None)
    assert not list(page["page"])
    assert [effect.changed for effect in page["effects"]] == [False]


def test_any_other_kind_is_compared_by_its_keys():
    old = {"first_day": "2026-03-01", "methods": ["5", "29"], "runs": 0}
    new = {"first_day": "2026-03-08", "methods": ["3A", "5", "29"], "runs": None}
    assert [change[1:] for change in _plain("", "", old, new)] == [
        ("First day", "2026-03-01", "2026-03-08"),
        ("Methods, item 1", "", "3A"),
        ("Runs", "0", ""),
    ]
